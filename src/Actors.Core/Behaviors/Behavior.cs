using System.Runtime.CompilerServices;

namespace Actors;

/// <summary>An ordered list of handlers. The first whose type and guard match a message handles it.</summary>
/// <remarks>
/// The overloads' priorities let any lambda bind without a cast: an async one never becomes <c>async void</c>, and
/// <c>_ => null</c> is a null reply rather than a null task.
/// </remarks>
public sealed class Behavior
{
    Handler? first;

    /// <summary>Handles a message, or a request that needs no reply.</summary>
    /// <param name="handler">Runs on the actor. While it awaits, no other message is handled.</param>
    /// <param name="when">A guard. A message that fails it goes on to the next handler.</param>
    /// <returns>This behaviour.</returns>
    public Behavior On<TMessage>(Action<TMessage> handler, Func<TMessage, bool>? when = null) =>
        Add(handler, new ActionHandler<TMessage>(handler), when);

    /// <inheritdoc cref="On{TMessage}(Action{TMessage}, Func{TMessage, bool})"/>
    [OverloadResolutionPriority(3)]
    public Behavior On<TMessage>(Func<TMessage, ValueTask> handler, Func<TMessage, bool>? when = null) =>
        AddAsync(handler, when, static async (handler, message, cell) =>
        {
            await handler(message);
            cell.Complete();
        });

    /// <inheritdoc cref="On{TMessage}(Action{TMessage}, Func{TMessage, bool})"/>
    [OverloadResolutionPriority(2)]
    public Behavior On<TMessage>(Func<TMessage, Task> handler, Func<TMessage, bool>? when = null) =>
        AddAsync(handler, when, static async (handler, message, cell) =>
        {
            await handler(message);
            cell.Complete();
        });

    /// <inheritdoc cref="On{TMessage}(Action{TMessage}, Func{TMessage, bool})"/>
    /// <remarks>Keeps a lambda that only returns another actor's <c>RequestAsync</c> from going unawaited.</remarks>
    [OverloadResolutionPriority(1)]
    public Behavior On<TMessage, TIgnored>(
        Func<TMessage, ValueTask<TIgnored>> handler, Func<TMessage, bool>? when = null) =>
        AddAsync(handler, when, static async (handler, message, cell) =>
        {
            await handler(message);
            cell.Complete();
        });

    /// <summary>Answers a request with what the handler returns: a reply or an error, now or in a task.</summary>
    /// <inheritdoc cref="On{TMessage}(Action{TMessage}, Func{TMessage, bool})"/>
    [OverloadResolutionPriority(6)]
    public Behavior Answer<TRequest, TReply>(Func<TRequest, TReply> handler, Func<TRequest, bool>? when = null)
        where TRequest : IHasReply<TReply> => Add(handler, new ReplyHandler<TRequest, TReply>(handler), when);

    /// <inheritdoc cref="Answer{TRequest, TReply}(Func{TRequest, TReply}, Func{TRequest, bool})"/>
    [OverloadResolutionPriority(5)]
    public Behavior Answer<TRequest, TReply>(Func<TRequest, Result<TReply>> handler, Func<TRequest, bool>? when = null)
        where TRequest : IHasReply<TReply> => Add(handler, new ResultHandler<TRequest, TReply>(handler), when);

    /// <inheritdoc cref="Answer{TRequest, TReply}(Func{TRequest, TReply}, Func{TRequest, bool})"/>
    [OverloadResolutionPriority(4)]
    public Behavior Answer<TRequest, TReply>(
        Func<TRequest, ValueTask<TReply>> handler, Func<TRequest, bool>? when = null)
        where TRequest : IHasReply<TReply> =>
        AddAsync(handler, when, static async (handler, request, cell) => cell.Reply(await handler(request)));

    /// <inheritdoc cref="Answer{TRequest, TReply}(Func{TRequest, TReply}, Func{TRequest, bool})"/>
    [OverloadResolutionPriority(3)]
    public Behavior Answer<TRequest, TReply>(
        Func<TRequest, ValueTask<Result<TReply>>> handler, Func<TRequest, bool>? when = null)
        where TRequest : IHasReply<TReply> =>
        AddAsync(handler, when, static async (handler, request, cell) => cell.Settle(await handler(request)));

    /// <inheritdoc cref="Answer{TRequest, TReply}(Func{TRequest, TReply}, Func{TRequest, bool})"/>
    [OverloadResolutionPriority(2)]
    public Behavior Answer<TRequest, TReply>(Func<TRequest, Task<TReply>> handler, Func<TRequest, bool>? when = null)
        where TRequest : IHasReply<TReply> =>
        AddAsync(handler, when, static async (handler, request, cell) => cell.Reply(await handler(request)));

    /// <inheritdoc cref="Answer{TRequest, TReply}(Func{TRequest, TReply}, Func{TRequest, bool})"/>
    [OverloadResolutionPriority(1)]
    public Behavior Answer<TRequest, TReply>(
        Func<TRequest, Task<Result<TReply>>> handler, Func<TRequest, bool>? when = null)
        where TRequest : IHasReply<TReply> =>
        AddAsync(handler, when, static async (handler, request, cell) => cell.Settle(await handler(request)));

    /// <summary>Answers a request through a promise, which the handler may keep and deliver later.</summary>
    /// <inheritdoc cref="On{TMessage}(Action{TMessage}, Func{TMessage, bool})"/>
    public Behavior Answer<TRequest, TReply>(
        Action<TRequest, Promise<TReply>> handler, Func<TRequest, bool>? when = null)
        where TRequest : IHasReply<TReply> => Add(handler, new PromiseHandler<TRequest, TReply>(handler), when);

    /// <inheritdoc cref="Answer{TRequest, TReply}(Action{TRequest, Promise{TReply}}, Func{TRequest, bool})"/>
    [OverloadResolutionPriority(1)]
    public Behavior Answer<TRequest, TReply>(
        Func<TRequest, Promise<TReply>, Task> handler, Func<TRequest, bool>? when = null)
        where TRequest : IHasReply<TReply> =>
        AddAsync(handler, when, static async (handler, request, cell) =>
        {
            await handler(request, new Promise<TReply>(cell.Promise()));
            cell.Complete();
        });

    /// <summary>
    /// Answers a request with a stream, such as that of an async iterator or a <see cref="Feed{T}"/>.
    /// </summary>
    /// <param name="handler">
    /// Returns the items. They are enumerated on the actor, no faster than the consumer takes them, with other messages
    /// in between. The enumeration's token is cancelled when the consumer leaves. An <see cref="ActorException"/> ends
    /// the stream with its error; any other exception is also a failure of the actor.
    /// </param>
    /// <param name="when">A guard. A message that fails it goes on to the next handler.</param>
    /// <returns>This behaviour.</returns>
    public Behavior Stream<TRequest, TItem>(
        Func<TRequest, IAsyncEnumerable<TItem>> handler, Func<TRequest, bool>? when = null)
        where TRequest : IHasItems<TItem> => Add(handler, new StreamHandler<TRequest, TItem>(handler), when);

    /// <summary>Runs a handler when no message has come for a while. Each message starts the wait anew.</summary>
    /// <param name="timeout">From 1 ms to 49 days.</param>
    /// <param name="handler">Runs on the actor, like any other.</param>
    /// <param name="repeat">
    /// Whether it runs again while the quiet lasts, rather than once until the next message.
    /// </param>
    /// <returns>This behaviour.</returns>
    public Behavior OnIdle(TimeSpan timeout, Action handler, bool repeat = false) =>
        AddIdle(handler, timeout, new Behavior().On((object _) => handler()), repeat);

    /// <inheritdoc cref="OnIdle(TimeSpan, Action, bool)"/>
    [OverloadResolutionPriority(2)]
    public Behavior OnIdle(TimeSpan timeout, Func<ValueTask> handler, bool repeat = false) =>
        AddIdle(handler, timeout, new Behavior().On((object _) => handler()), repeat);

    /// <inheritdoc cref="OnIdle(TimeSpan, Action, bool)"/>
    [OverloadResolutionPriority(1)]
    public Behavior OnIdle(TimeSpan timeout, Func<Task> handler, bool repeat = false) =>
        AddIdle(handler, timeout, new Behavior().On((object _) => handler()), repeat);

    /// <summary>
    /// Keeps the messages that no handler matches, in order, until the behaviour next changes. They count toward
    /// <see cref="ActorOptions.StashLimit"/>.
    /// </summary>
    /// <returns>This behaviour.</returns>
    public Behavior SkipUnmatched() => Add(new SkipMarker());

    /// <summary>
    /// A new behaviour that tries this one and then another. It skips if either does, and has the first idle timeout.
    /// </summary>
    public Behavior OrElse(Behavior other)
    {
        ArgumentNullException.ThrowIfNull(other);
        return new Behavior().Add(new NestedHandler(this)).Add(new NestedHandler(other));
    }

    internal TMarker? Find<TMarker>()
        where TMarker : Marker
    {
        for (var handler = first; handler is not null; handler = handler.Next)
        {
            if ((handler as TMarker ?? (handler as NestedHandler)?.Inner.Find<TMarker>()) is { } marker)
            {
                return marker;
            }
        }

        return null;
    }

    /// <summary>Runs the first handler that matches. False if none does.</summary>
    internal bool TryHandle(object message, ActorCell cell)
    {
        for (var handler = first; handler is not null; handler = handler.Next)
        {
            if (handler.TryHandle(message, cell))
            {
                return true;
            }
        }

        return false;
    }

    Behavior AddAsync<TMessage, TFunction>(
        TFunction handler, Func<TMessage, bool>? when, Func<TFunction, TMessage, ActorCell, ValueTask> run)
        where TFunction : Delegate => Add(handler, new AsyncHandler<TMessage, TFunction>(handler, run), when);

    Behavior AddIdle(Delegate handler, TimeSpan timeout, Behavior reaction, bool repeat)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(timeout, TimeSpan.FromMilliseconds(1));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(timeout, ScheduledSend.Longest);
        ArgumentNullException.ThrowIfNull(handler);
        return Add(new IdleMarker(timeout, reaction, repeat));
    }

    Behavior Add<TMessage>(Delegate handler, Handler link, Func<TMessage, bool>? when)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return Add(when is null ? link : new GuardedHandler<TMessage>(link, when));
    }

    Behavior Add(Handler link)
    {
        // Lists are short and live as long as their actor, so a walk here is cheaper than a field for the tail.
        ref var end = ref first;
        while (end is not null)
        {
            end = ref end.Next;
        }

        end = link;
        return this;
    }
}
