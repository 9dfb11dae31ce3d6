using System.Text.Json;

namespace Actors.Web.Tests.Support;

internal static class Responses
{
    /// <summary>Asserts that a response is a problem with this status and code, and returns its detail.</summary>
    public static async Task<string> IsProblem(this Task<HttpResponseMessage> sending, int status, Enum code)
    {
        using var response = await sending;
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(status == (int)response.StatusCode, $"Expected {status}, got {(int)response.StatusCode} {text}");
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        Assert.Equal(status == 503, response.Headers.RetryAfter is not null);

        var problem = JsonElement.Parse(text);
        Assert.Equal(status, problem.GetProperty("status").GetInt32());
        Assert.Equal(code.ToString(), problem.GetProperty("code").GetString());
        Assert.Equal(code.GetType().Name, problem.GetProperty("category").GetString());
        return problem.TryGetProperty("detail", out var detail) ? detail.GetString() : null;
    }

    /// <summary>Asserts a response's status, and returns its body.</summary>
    public static async Task<string> Is(this Task<HttpResponseMessage> sending, int status)
    {
        using var response = await sending;
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(status == (int)response.StatusCode, $"Expected {status}, got {(int)response.StatusCode} {text}");
        return text;
    }

    public static Task<HttpResponseMessage> PostAsync(this HttpClient client, string path) =>
        client.PostAsync(path, null);
}
