using Microsoft.Extensions.Options;

namespace Actors.Web.Tests.WebSockets;

public sealed class OptionsTests
{
    [Theory]
    [InlineData("MaxConnections", "0")]
    [InlineData("MaxMessageBytes", "2000000000")]
    [InlineData("MaxPendingMessages", "0")]
    [InlineData("MaxPendingBytes", "0")]
    [InlineData("MaxSendBufferBytes", "-1")]
    [InlineData("SendBufferFullMode", "7")]
    [InlineData("KeepAliveInterval", "-00:00:01")]
    [InlineData("KeepAliveTimeout", "15")]
    [InlineData("CloseTimeout", "00:00:00")]
    [InlineData("AllowedOrigins:0", "example.com")]
    public async Task A_setting_out_of_range_fails_at_start_up_by_name(string key, string value)
    {
        var error = await Assert.ThrowsAsync<OptionsValidationException>(() =>
            SocketServer.StartAsync(_ => { }, builder => builder.Configuration[$"Actors:WebSockets:{key}"] = value));

        Assert.Contains($"Actors:WebSockets:{key.Split(':')[0]}", error.Message);
    }

    [Fact]
    public async Task An_endpoints_own_options_are_checked_too()
    {
        var error = await Assert.ThrowsAsync<OptionsValidationException>(
            () => SocketServer.StartAsync<Puppet>(options => options.MaxMessageBytes = 0));

        Assert.Contains("MaxMessageBytes must be from 1", error.Message);
    }

    [Fact]
    public async Task An_endpoint_starts_from_the_settings_and_changes_only_its_own_copy()
    {
        await using var server = await SocketServer.StartAsync(
            app =>
            {
                app.MapWebSocketActor<Puppet>("/own").WithOptions(options => options.AllowedOrigins.Add("http://b"));
                app.MapWebSocketActor<Puppet>("/plain");
            },
            builder => builder.Configuration["Actors:WebSockets:AllowedOrigins:0"] = "http://a");

        Assert.Equal(101, await StatusAsync("/own", "http://a"));
        Assert.Equal(101, await StatusAsync("/own", "http://b"));
        Assert.Equal(101, await StatusAsync("/plain", "http://a"));
        Assert.Equal(403, await StatusAsync("/plain", "http://b"));

        Task<int> StatusAsync(string path, string origin) =>
            server.StatusAsync(path, client => client.SetRequestHeader("Origin", origin));
    }
}
