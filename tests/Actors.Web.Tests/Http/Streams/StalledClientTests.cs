using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using static Actors.Web.Tests.Http.Streams.Spring;

namespace Actors.Web.Tests.Http.Streams;

[CollectionDefinition(DisableParallelization = true)]
[Collection<StalledClientTests>]
public sealed class StalledClientTests
{
    const int ItemBytes = 1000;

    readonly TaskCompletionSource ended = Signal();
    long made;

    [Theory]
    [InlineData(Events, HttpProtocols.Http1)]
    [InlineData(Lines, HttpProtocols.Http1)]
    [InlineData(Events, HttpProtocols.Http2)]
    [InlineData(Lines, HttpProtocols.Http2)]
    public async Task An_endless_source_with_a_stalled_client_holds_flat_memory(string format, HttpProtocols protocol)
    {
        await using var app = await StartAsync(Endless(), Patient, listen: listen => listen.Protocols = protocol);
        app.Client.DefaultRequestVersion = protocol == HttpProtocols.Http2 ? new(2, 0) : new(1, 1);
        app.Client.DefaultVersionPolicy = HttpVersionPolicy.RequestVersionExact;
        await app.AskAsync("image/png").Is(406);
        var before = GC.GetTotalMemory(forceFullCollection: true);
        using var body = await app.AskAsync(format).OpenAsync();

        for (var (round, read) = (0, 0L); round < 3; round++)
        {
            // What the source is ahead by lies mostly in the buffers of the two sockets, or in HTTP/2's window.
            var ahead = await StandstillAsync() - read;
            var grown = GC.GetTotalMemory(forceFullCollection: true) - before;
            TestContext.Current.TestOutputHelper.WriteLine($"{ahead} items ahead, {grown} bytes");
            Assert.InRange(ahead * ItemBytes, 0, 64_000_000);

            // The client shares this heap, and may widen its HTTP/2 window to 16 MiB.
            Assert.InRange(grown, long.MinValue, protocol == HttpProtocols.Http2 ? 24_000_000 : 4_000_000);

            for (var last = read + 20_000; read < last;)
            {
                if (await body.ReadLineAsync() is not "" and var line)
                {
                    Assert.Equal(read++, long.Parse(line.AsSpan().Trim("data: \""), provider: null));
                }
            }
        }

        app.Client.Dispose();
        body.Dispose();
        await ended.Task.WaitAsync(TestApp.Deadline);
        Assert.Empty(app.Logs);
    }

    [Fact]
    public async Task A_stalled_client_does_not_hold_up_shutdown()
    {
        await using var app = await StartAsync(Endless(), builder =>
        {
            Patient(builder);
            builder.Configuration["Actors:Http:StreamCloseTimeout"] = "00:00:00.05";
            builder.WebHost.UseShutdownTimeout(TimeSpan.FromHours(1));
        });
        using var body = await app.AskAsync(Events).OpenAsync();
        await StandstillAsync();

        await app.App.StopAsync().WaitAsync(TestApp.Deadline);

        await Assert.ThrowsAnyAsync<IOException>(body.RestAsync);
        Assert.Empty(app.Logs);
    }

    static void Patient(WebApplicationBuilder builder) =>
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Limits.MinResponseDataRate = null);

    async IAsyncEnumerable<string> Endless()
    {
        try
        {
            while (true)
            {
                yield return $"{Interlocked.Increment(ref made) - 1}".PadLeft(ItemBytes);
            }
        }
        finally
        {
            ended.SetResult();
        }
    }

    // Nothing signals that a socket is full. A pause taken for that can only let a run pass, never fail it.
    async Task<long> StandstillAsync()
    {
        using var deadline = new CancellationTokenSource(TestApp.Deadline);
        long seen;
        do
        {
            seen = Interlocked.Read(ref made);
            await Task.Delay(100, deadline.Token);
        }
        while (seen != Interlocked.Read(ref made));

        return seen;
    }
}
