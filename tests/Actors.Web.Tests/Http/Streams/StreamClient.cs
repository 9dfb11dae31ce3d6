using System.Text.Json;
using Actors.Web.Tests.Support;

namespace Actors.Web.Tests.Http.Streams;

internal static class StreamClient
{
    /// <summary>Completes with the response's headers.</summary>
    public static Task<HttpResponseMessage> AskAsync(this TestApp app, string accept, string path = "/")
    {
        var request = new HttpRequestMessage(HttpMethod.Get, path)
        {
            Version = app.Client.DefaultRequestVersion,
            VersionPolicy = app.Client.DefaultVersionPolicy,
        };
        request.Headers.TryAddWithoutValidation("Accept", accept);
        return app.Client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
    }

    public static async Task<StreamReader> OpenAsync(this Task<HttpResponseMessage> asking) =>
        new(await (await asking).EnsureSuccessStatusCode().Content.ReadAsStreamAsync());

    /// <summary>Asserts what comes next, without waiting for more.</summary>
    public static async Task ReadsAsync(this StreamReader body, string expected)
    {
        var text = new char[expected.Length];
        for (var read = 0; read < text.Length; read++)
        {
            Assert.Equal(1, await body.ReadAsync(text, read, 1).WaitAsync(TestApp.Deadline));
        }

        Assert.Equal(expected, new string(text));
    }

    public static Task<string> RestAsync(this StreamReader body) => body.ReadToEndAsync().WaitAsync(TestApp.Deadline);

    /// <summary>Asserts that all that is left is one problem, and returns its text.</summary>
    public static async Task<string> EndsWithProblemAsync(this StreamReader body, string format, int status, Enum code)
    {
        var (before, after) = format == Spring.Events ? ("event: problem\ndata: ", "\n\n") : ("{\"$problem\":", "}\n");
        var rest = await body.RestAsync();
        Assert.StartsWith(before, rest);
        Assert.EndsWith(after, rest);
        var problem = JsonElement.Parse(rest[before.Length..^after.Length]);
        Assert.Equal(status, problem.GetProperty("status").GetInt32());
        Assert.Equal(code.ToString(), problem.GetProperty("code").GetString());
        return rest;
    }

    public static string Item(string format, object json) =>
        format == Spring.Events ? $"data: {json}\n\n" : $"{json}\n";
}
