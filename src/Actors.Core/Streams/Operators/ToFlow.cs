using System.Threading.Channels;

namespace Actors;

public static partial class Flow
{
    /// <summary>Subscribes during each enumeration. An observable cannot be slowed, so its items wait here.</summary>
    /// <param name="source">The items. It may push them from any thread.</param>
    /// <param name="capacity">How many items may wait. At least 1.</param>
    /// <param name="overflow">What happens when another comes. A failure also ends the subscription.</param>
    public static IAsyncEnumerable<T> ToFlow<T>(
        this IObservable<T> source, int capacity = 1024, StreamOverflow overflow = StreamOverflow.Fail)
    {
        ArgumentNullException.ThrowIfNull(source);
        return Pump.Through<T>(Pump.Buffer(capacity, overflow), async (buffer, token) =>
        {
            var ended = new TaskCompletionSource();
            using var leaving = token.Register(() => ended.TrySetCanceled(token));
            using var subscription = source.Subscribe(new BufferingObserver<T>(buffer, ended));
            await ended.Task;
        });
    }

    sealed class BufferingObserver<T>(ChannelWriter<T> buffer, TaskCompletionSource ended) : IObserver<T>
    {
        public void OnNext(T value)
        {
            if (!ended.Task.IsCompleted && !buffer.TryWrite(value))
            {
                OnError(new ActorException(Errors.StreamOverflow));
            }
        }

        public void OnError(Exception error) => ended.TrySetException(error);

        public void OnCompleted() => ended.TrySetResult();
    }
}
