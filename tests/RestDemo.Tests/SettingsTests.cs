using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Actors;
using Actors.Cluster;
using Actors.Web;

namespace RestDemo.Tests;

public sealed class SettingsTests
{
    const string FileName = "appsettings.json";

    static readonly JsonSerializerOptions AsSettings = new() { Converters = { new JsonStringEnumConverter() } };

    [Fact]
    public void The_settings_file_names_every_option_at_its_default_and_nothing_else()
    {
        var defaults = Defaults<ActorOptions>();
        defaults["Cluster"] = Defaults<ActorClusterOptions>();
        defaults["Http"] = Defaults<ActorHttpOptions>();
        defaults["WebSockets"] = Defaults<WebSocketActorOptions>();
        defaults["Tcp"] = Defaults<TcpActorOptions>();

        var file = ReadSettings()["Actors"];

        Assert.True(JsonNode.DeepEquals(defaults, file), $"The defaults are {defaults}, but the file has {file}.");
    }

    [Fact]
    public Task The_settings_file_is_read_and_the_command_line_overrides_it() => InACopyAsync(async folder =>
    {
        var settings = ReadSettings();
        settings["Actors"]["MaxActive"] = 1;
        await File.WriteAllTextAsync(Path.Combine(folder, FileName), settings.ToJsonString());

        await AssertHoldsOnlyAsync(lots: 1, folder);
        await AssertHoldsOnlyAsync(lots: 2, folder, "--Actors:MaxActive=2");
    });

    [Fact]
    public Task Without_a_connection_string_the_database_lies_beside_the_program() => InACopyAsync(async folder =>
    {
        await using var demo = await DemoProcess.StartInAsync(folder, "--ConnectionStrings:Actors=");

        Assert.Equal("[]", await demo.Client.GetStringAsync("catalog"));
        Assert.True(File.Exists(Path.Combine(folder, "actors.db")));
    });

    [Theory]
    [InlineData("Cluster:Port")]
    [InlineData("MailboxLimit")]
    [InlineData("Storage:IdleTimeout")]
    public async Task A_setting_out_of_range_stops_the_start_and_is_named(string setting)
    {
        var failure = await Assert.ThrowsAsync<InvalidOperationException>(
            () => DemoProcess.StartAsync($"--Actors:{setting}=0"));

        Assert.Contains(setting, failure.Message);
    }

    static async Task InACopyAsync(Func<string, Task> test)
    {
        var copy = Directory.CreateTempSubdirectory();
        try
        {
            foreach (var file in Directory.GetFiles(AppContext.BaseDirectory, "*", SearchOption.AllDirectories))
            {
                var target = Path.Combine(copy.FullName, Path.GetRelativePath(AppContext.BaseDirectory, file));
                Directory.CreateDirectory(Path.GetDirectoryName(target));
                File.Copy(file, target);
            }

            await test(copy.FullName);
        }
        finally
        {
            copy.Delete(recursive: true);
        }
    }

    static JsonNode Defaults<TOptions>()
        where TOptions : new() => JsonSerializer.SerializeToNode(new TOptions(), AsSettings);

    static JsonNode ReadSettings() =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, FileName)));

    static async Task AssertHoldsOnlyAsync(int lots, string folder, params string[] args)
    {
        await using var demo = await DemoProcess.StartInAsync(folder, args);
        var open = new OpenLot("Vase", 100, 600);
        for (var key = 0; key < lots; key++)
        {
            await (await demo.Client.PutAsJsonAsync($"lots/{key}", open)).LotAsync(HttpStatusCode.Created);
        }

        await (await demo.Client.PutAsJsonAsync("lots/extra", open)).AssertProblemAsync(503, "TooManyActors");
    }
}
