using System.Threading.Channels;

namespace Benchmarks;

/// <summary>What one writes by hand: a channel and a loop, with no timeouts, limits or supervision.</summary>
internal sealed class ChannelRuntime : Runtime<ChannelWriter<object>>
{
    public override Task<long> PingPongAsync(int messages)
    {
        var (first, second, ball) = (NewChannel(), NewChannel(), new Ball(messages));
        _ = PlayAsync(first, second);
        _ = PlayAsync(second, first);
        first.Writer.TryWrite(ball);
        return ball.Done.Task;
    }

    protected override ChannelWriter<object> Spawn()
    {
        var channel = NewChannel();
        _ = CountAsync(channel);
        return channel;
    }

    protected override void Increment(ChannelWriter<object> counter) => counter.TryWrite(Benchmarks.Increment.One);

    protected override ValueTask<long> NextAsync(ChannelWriter<object> counter)
    {
        var reply = new TaskCompletionSource<long>(TaskCreationOptions.RunContinuationsAsynchronously);
        counter.TryWrite(reply);
        return new(reply.Task);
    }

    static Channel<object> NewChannel() => Channel.CreateUnbounded<object>(new() { SingleReader = true });

    static async Task CountAsync(ChannelReader<object> mailbox)
    {
        long total = 0;
        while (await mailbox.WaitToReadAsync())
        {
            while (mailbox.TryRead(out var message))
            {
                total++;
                (message as TaskCompletionSource<long>)?.SetResult(total);
            }
        }
    }

    static async Task PlayAsync(ChannelReader<object> mailbox, ChannelWriter<object> other)
    {
        while (await mailbox.ReadAsync() is Ball ball && ball.Hit())
        {
            other.TryWrite(ball);
        }
    }
}
