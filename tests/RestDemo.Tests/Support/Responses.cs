using System.Net;
using System.Net.Http.Json;
using System.Text.Json;

namespace RestDemo.Tests;

static class Responses
{
    public static async Task<LotState> LotAsync(
        this HttpResponseMessage response, HttpStatusCode status = HttpStatusCode.OK)
    {
        var body = await response.Content.ReadAsStringAsync();
        Assert.True(response.StatusCode == status, $"{response.StatusCode}: {body}");
        return JsonSerializer.Deserialize<LotState>(body, JsonSerializerOptions.Web);
    }

    public static async Task AssertProblemAsync(
        this HttpResponseMessage response, int status, string code, string naming = "")
    {
        Assert.Equal(status, (int)response.StatusCode);
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        var problem = await response.Content.ReadFromJsonAsync<JsonElement>();
        Assert.Equal(code, problem.GetProperty("code").GetString());
        Assert.Contains(naming, problem.GetProperty("detail").GetString());
    }
}
