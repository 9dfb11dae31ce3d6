using System.Threading.Channels;
using Actors.Testing;

namespace Actors.Tests;

/// <summary>An <c>await foreach</c> in interleaved work, which takes only as many items as the test allows.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "It has no timer to free.")]
public sealed class Reader<T>
{
    readonly Channel<int> allowances = Channel.CreateUnbounded<int>();
    readonly CancellationTokenSource cancellation = new();
    readonly TestSystem test;

    public Reader(TestSystem test, ActorRef<Puppet> actor, IAsyncEnumerable<T> source)
    {
        (this.test, Actor) = (test, actor);
        actor.Send(new Act(self =>
        {
            self.Interleave(() => RunAsync(source));
            return Task.CompletedTask;
        }));
    }

    public ActorRef<Puppet> Actor { get; }

    public List<T> Items { get; } = [];

    /// <summary>Whether the loop is over and the enumerator disposed.</summary>
    public bool HasEnded { get; private set; }

    public Exception? Error { get; private set; }

    public bool HasCompleted => HasEnded && Error is null;

    public Enum Code => Assert.IsType<ActorException>(Error).Error.Code;

    public Reader<T> Take(int count = int.MaxValue)
    {
        allowances.Writer.TryWrite(count);
        test.DispatchAll();
        return this;
    }

    /// <summary>Breaks out of the loop once the allowed items are taken.</summary>
    public void Leave()
    {
        allowances.Writer.Complete();
        test.DispatchAll();
    }

    public void Cancel()
    {
        cancellation.Cancel();
        test.DispatchAll();
    }

    async Task RunAsync(IAsyncEnumerable<T> source)
    {
        Error = await Record.ExceptionAsync(async () =>
        {
            await using var items = source.GetAsyncEnumerator(cancellation.Token);
            while (await allowances.Reader.WaitToReadAsync() && allowances.Reader.TryRead(out var count))
            {
                for (; count > 0; count--)
                {
                    if (!await items.MoveNextAsync())
                    {
                        return;
                    }

                    Items.Add(items.Current);
                }
            }
        });
        HasEnded = true;
    }
}
