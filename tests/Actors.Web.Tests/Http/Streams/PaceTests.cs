using System.Threading.Channels;
using Actors.Web.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using static Actors.Web.Tests.Http.Streams.Spring;
using static Actors.Web.Tests.Http.Streams.StreamClient;

namespace Actors.Web.Tests.Http.Streams;

public sealed class PaceTests
{
    readonly FakeTimeProvider clock = new();
    readonly Channel<int> numbers = Channel.CreateUnbounded<int>();

    [Theory]
    [InlineData(Events, ": keep-alive\n\n")]
    [InlineData(Lines, " ")]
    public async Task Each_item_is_sent_as_it_comes_and_a_keep_alive_fills_a_silence(string format, string keepAlive)
    {
        await using var app = await StartAsync(numbers.Reader.ReadAllAsync(), UseClock);
        numbers.Writer.TryWrite(1);
        using var body = await app.AskAsync(format).OpenAsync();
        await body.ReadsAsync(Item(format, 1));

        for (var number = 2; number <= 3; number++)
        {
            clock.Advance(TimeSpan.FromSeconds(14));
            numbers.Writer.TryWrite(number);
            await body.ReadsAsync(Item(format, number));
        }

        // This goes well past the request timeout, which governs only the start.
        for (var silence = 0; silence < 5; silence++)
        {
            clock.Advance(TimeSpan.FromSeconds(15));
            await body.ReadsAsync(keepAlive);
        }

        numbers.Writer.TryWrite(4);
        await body.ReadsAsync(Item(format, 4));
    }

    [Fact]
    public async Task A_source_that_is_silent_from_the_start_is_opened_by_a_keep_alive()
    {
        var (waiting, started) = (Signal(), Signal());
        await using var app = await StartAsync(
            Count(0, token => started.TrySetResult() ? Task.Delay(Timeout.Infinite, token) : Task.CompletedTask),
            UseClock,
            web => web.Use((context, next) =>
            {
                var running = next(context);
                waiting.SetResult();
                return running;
            }));
        var asking = app.AskAsync(Events);
        await Task.WhenAll(waiting.Task, started.Task).WaitAsync(TestApp.Deadline);

        clock.Advance(TimeSpan.FromSeconds(15));

        using var body = await asking.OpenAsync();
        await body.ReadsAsync(": keep-alive\n\n");
    }

    [Theory]
    [InlineData(Events)]
    [InlineData(Lines)]
    public async Task Items_that_are_ready_together_share_one_write(string format)
    {
        var (body, allMade, done) = (new SlowBody(), Signal(), Signal());
        var rest = Count(200, _ => Task.FromResult(allMade.TrySetResult()));
        await using var app = await StartAsync(
            Count(1, _ => body.Entered.Task).Concat(rest),
            map: web => web.Use(async (context, next) =>
            {
                context.Response.Body = body;
                await next(context);
                done.SetResult();
            }));
        var asking = app.AskAsync(format);

        await allMade.Task.WaitAsync(TestApp.Deadline);
        await app.Services.GetRequiredService<ActorRef<Spring>>().StreamAsync(new Pour<int>(Of(0))).CountAsync();
        body.Release.SetResult();

        await asking.Is(200);
        await done.Task.WaitAsync(TestApp.Deadline);
        Assert.Equal(2, body.Writes.Count);
        Assert.StartsWith(string.Concat(Enumerable.Range(1, 200).Select(n => Item(format, n))), body.Writes[1]);
    }

    void UseClock(WebApplicationBuilder builder) => builder.Services.AddSingleton<TimeProvider>(clock);

    sealed class SlowBody : MemoryStream
    {
        public TaskCompletionSource Entered { get; } = Signal();

        public TaskCompletionSource Release { get; } = Signal();

        public List<string> Writes { get; } = [];

        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
        {
            Writes.Add(System.Text.Encoding.UTF8.GetString(buffer.Span));
            Entered.TrySetResult();
            return new(Release.Task);
        }
    }
}
