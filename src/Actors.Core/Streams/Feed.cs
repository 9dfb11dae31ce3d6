using System.Threading.Channels;

namespace Actors;

/// <summary>
/// A continuous source that handlers push into. Each consumer gets the items from the moment that it begins to
/// enumerate, through a bounded buffer of its own, so a slow one holds up nobody. It is safe on any thread.
/// </summary>
/// <typeparam name="T">The type of the items.</typeparam>
public sealed class Feed<T> : IAsyncEnumerable<T>
{
    readonly HashSet<Channel<T>> consumers = [];
    readonly BoundedChannelOptions buffer;
    bool completed;
    ActorError? error;

    /// <summary>Makes a feed with no consumers.</summary>
    /// <param name="capacity">How many items may wait for one consumer. At least 1.</param>
    /// <param name="overflow">What happens to a consumer that falls further behind.</param>
    public Feed(int capacity = 1024, StreamOverflow overflow = StreamOverflow.Fail) =>
        buffer = Pump.Buffer(capacity, overflow);

    /// <summary>The number of consumers now.</summary>
    public int ConsumerCount => consumers.Count;

    /// <summary>
    /// What a durable actor pushes waits for its state, and a new consumer takes its place in that order.
    /// </summary>
    static OutputGate? Gate => ActorCell.Running?.Gate;

    /// <summary>Gives an item to every consumer. After <see cref="Complete"/> it does nothing.</summary>
    public void Push(T item) =>
        Gate.Say((Feed: this, Item: item), static (held, lost) => held.Feed.Deliver(held.Item, lost));

    /// <summary>
    /// Ends the feed. Its consumers, and any later ones, end after the items that they have buffered.
    /// </summary>
    /// <param name="error">What they then throw, in an <see cref="ActorException"/>, if anything.</param>
    public void Complete(ActorError? error = null) => Gate.Say(error, End);

    /// <summary>
    /// The feed, after a first item such as the current state. Unlike <c>Prepend</c>, it leaves no gap.
    /// </summary>
    public IAsyncEnumerable<T> StartWith(T first) => new Prefixed(this, first);

    /// <inheritdoc/>
    public IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
        Subscribe([], cancellationToken);

    void Deliver(T item, ActorError? lost)
    {
        lock (consumers)
        {
            if (lost is null)
            {
                consumers.RemoveWhere(
                    consumer => !consumer.Writer.TryWrite(item) && Close(consumer, Errors.StreamOverflow));
            }
        }
    }

    void End(ActorError? reason, ActorError? lost)
    {
        lock (consumers)
        {
            if (lost is null && !completed)
            {
                (error, completed) = (reason, true);
                consumers.RemoveWhere(consumer => Close(consumer, error));
            }
        }
    }

    static bool Close(Channel<T> consumer, ActorError? reason)
    {
        consumer.Writer.TryComplete(reason is null ? null : new ActorException(reason));
        return true;
    }

    Subscription Subscribe(T[] first, CancellationToken cancellationToken)
    {
        var consumer = Channel.CreateBounded<T>(buffer);
        Gate.Say(consumer, Admit);
        return new(this, consumer, first, cancellationToken);
    }

    void Admit(Channel<T> consumer, ActorError? lost)
    {
        lock (consumers)
        {
            var over = completed || lost is not null || consumer.Reader.Completion.IsCompleted;
            _ = over ? Close(consumer, lost ?? error) : consumers.Add(consumer);
        }
    }

    sealed class Prefixed(Feed<T> feed, T first) : IAsyncEnumerable<T>
    {
        public IAsyncEnumerator<T> GetAsyncEnumerator(CancellationToken cancellationToken = default) =>
            feed.Subscribe([first], cancellationToken);
    }

    sealed class Subscription(Feed<T> feed, Channel<T> consumer, T[] first, CancellationToken token)
        : IAsyncEnumerator<T>
    {
        public T Current { get; private set; } = default!;

        public async ValueTask<bool> MoveNextAsync()
        {
            if (first is [var head])
            {
                (Current, first) = (head, []);
                return true;
            }

            while (await consumer.Reader.WaitToReadAsync(token))
            {
                if (consumer.Reader.TryRead(out var item))
                {
                    Pace.NoteBacklog(consumer.Reader);
                    Current = item;
                    return true;
                }
            }

            return false;
        }

        public ValueTask DisposeAsync()
        {
            lock (feed.consumers)
            {
                Close(consumer, null);
                feed.consumers.Remove(consumer);
            }

            return default;
        }
    }
}
