using Actors.Extensibility;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Testing;

/// <summary>
/// Plays an actor's part: it keeps each message for the test to examine and answer. It works in any system, with
/// threads or without, and is safe on any thread.
/// </summary>
public sealed class Probe
{
    static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(10);

    readonly Queue<Received<object>> unread = new();
    TaskCompletionSource? arrival;

    /// <summary>How many messages have arrived that <see cref="ExpectAsync"/> has not taken.</summary>
    public int UnreadCount
    {
        get
        {
            lock (unread)
            {
                return unread.Count;
            }
        }
    }

    /// <summary>Starts an actor whose messages come to this probe.</summary>
    public ActorRef Spawn(ActorSystem system) => Spawn<Probe>(system);

    /// <summary>The same, for code that needs a typed handle.</summary>
    /// <typeparam name="TActor">The class or interface to pass for. None is constructed.</typeparam>
    public ActorRef<TActor> Spawn<TActor>(ActorSystem system)
    {
        ArgumentNullException.ThrowIfNull(system);
        return StandIn.Spawn(system, typeof(TActor), Keep).As<TActor>();
    }

    /// <summary>Takes the place of a registered actor, of a pool, or of every key of a keyed type.</summary>
    /// <param name="services">Services in which <typeparamref name="TActor"/> is already registered.</param>
    /// <exception cref="InvalidOperationException">It is not.</exception>
    public void StandInFor<TActor>(IServiceCollection services)
        where TActor : Actor
    {
        ArgumentNullException.ThrowIfNull(services);
        StandIn.Replace(services, typeof(TActor), Keep);
    }

    /// <summary>Takes the oldest unread message, which must match, waiting for one if need be.</summary>
    /// <param name="when">What the message must hold. Null means anything.</param>
    /// <param name="timeout">In real time, whatever the system's clock. Null means 10 s.</param>
    /// <exception cref="ExpectationException">None came, or the oldest does not match and stays unread.</exception>
    public async Task<Received<TMessage>> ExpectAsync<TMessage>(
        Func<TMessage, bool>? when = null, TimeSpan? timeout = null)
    {
        var (pattern, patience) = (Pattern.Of(when), timeout ?? DefaultTimeout);
        ArgumentOutOfRangeException.ThrowIfLessThan(patience, Timeout.InfiniteTimeSpan, nameof(timeout));
        while (true)
        {
            Task arriving;
            lock (unread)
            {
                if (unread.TryPeek(out var oldest))
                {
                    return pattern.Accepts(oldest.Message) ? unread.Dequeue().As<TMessage>() : throw Mismatch(pattern);
                }

                arriving = (arrival ??= new()).Task;
            }

            try
            {
                await arriving.WaitAsync(patience, TimeProvider.System);
            }
            catch (TimeoutException)
            {
                throw new ExpectationException($"Expected {pattern}, but the probe got nothing within {patience}.");
            }
        }
    }

    ExpectationException Mismatch(Pattern pattern) => new(
        $"Expected {pattern}, but the probe's next message is another.{Environment.NewLine}" +
        Report.List("Pending", unread.Select(received => received.ToString()), unread.Count));

    void Keep(object message, ActorRef? sender, string? key, Func<object?, bool> reply)
    {
        TaskCompletionSource? waiting;
        lock (unread)
        {
            unread.Enqueue(new(message, sender, key, reply));
            (waiting, arrival) = (arrival, null);
        }

        // An await never resumes inline under another synchronization context, such as this actor's. Asking for
        // asynchronous continuations as well would only take a system without threads through the thread pool.
        waiting?.SetResult();
    }
}
