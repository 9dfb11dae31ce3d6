using System.Text.Json.Nodes;
using Actors.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.DependencyInjection;

namespace Docs.Tests;

/// <summary>Keeps the manual's tables of options and errors whole.</summary>
public sealed class ReferenceTests
{
    [Fact]
    public void Every_setting_has_a_row()
    {
        var rows = Directory.GetFiles(Path.Combine(ManualTests.Root, "docs"), "*.md").SelectMany(Rows).ToArray();
        var settings = JsonNode.Parse(File.ReadAllText(Path.Combine(ManualTests.Root, "appsettings.json")))["Actors"];

        Assert.All(NamesIn(settings), name => Assert.Contains(rows, row => row[0].Contains($"{name}`")));

        static IEnumerable<string> NamesIn(JsonNode section) => section.AsObject()
            .SelectMany(setting => setting.Value is JsonObject inner ? NamesIn(inner) : [setting.Key]);
    }

    [Fact]
    public async Task Every_error_has_a_row_with_the_status_that_a_route_gives_it()
    {
        Enum[] codes = [.. Enum.GetValues<SystemError>().Cast<Enum>(), .. Enum.GetValues<RequestError>().Cast<Enum>()];
        var rows = Rows(Path.Combine(ManualTests.Root, "docs", "errors.md")).ToArray();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseTestServer();
        builder.Services.AddRouting().AddActors().AddWeb();
        await using var app = builder.Build();
        app.MapGet("/{index}", string (int index) => throw new ActorException(codes[index]));
        await app.StartAsync();
        using var client = app.GetTestClient();

        foreach (var (index, code) in codes.Index())
        {
            var status = (int)(await client.GetAsync($"/{index}")).StatusCode;
            Assert.True(
                rows.Any(row => (row[0] == $"`{code}`" && row[^1] == $"{status}") || row[1] == $"{status} `{code}`"),
                $"No row gives {code} the status {status}.");
        }
    }

    static IEnumerable<string[]> Rows(string page) => File.ReadLines(page)
        .Where(line => line.StartsWith('|'))
        .Select(line => line.Trim('|').Split('|', StringSplitOptions.TrimEntries));
}
