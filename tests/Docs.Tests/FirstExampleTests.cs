using System.Net.WebSockets;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;

namespace Docs.Tests;

public sealed class FirstExampleTests : IDisposable
{
    readonly QuietApp app = new();

    public FirstExampleTests() => app.UseKestrel(0);

    public void Dispose() => app.Dispose();

    [Fact]
    public async Task Each_key_has_a_counter_that_loses_no_addition()
    {
        using var client = app.CreateClient();

        await Task.WhenAll(Enumerable.Range(0, 100).Select(_ => client.PostAsync("/counters/a/add/2", null)));

        Assert.Equal("200", await client.GetStringAsync("/counters/a"));
        Assert.Equal("0", await client.GetStringAsync("/counters/b"));
    }

    [Fact]
    public async Task The_socket_echoes()
    {
        using var client = app.CreateClient();
        using var socket = new ClientWebSocket();
        await socket.ConnectAsync(new($"ws://{client.BaseAddress.Authority}/echo"), default).Soon();

        await socket.SendAsync("hello"u8.ToArray(), WebSocketMessageType.Text, true, default);

        var buffer = new byte[16];
        var received = await socket.ReceiveAsync(buffer, default).Soon();
        Assert.Equal("hello"u8.ToArray(), buffer[..received.Count]);
    }

    sealed class QuietApp : WebApplicationFactory<Program>
    {
        protected override void ConfigureWebHost(IWebHostBuilder builder) =>
            builder.UseSetting("Logging:LogLevel:Default", "Warning");
    }
}
