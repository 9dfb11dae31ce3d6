namespace Actors;

/// <summary>One link in a behaviour's list.</summary>
internal abstract class Handler
{
    public Handler? Next;

    /// <summary>Handles the message if it matches, and settles its request if it is one.</summary>
    public abstract bool TryHandle(object message, ActorCell cell);
}

/// <summary>Puts a <c>when:</c> before a handler, so that one without it has no field for it.</summary>
internal sealed class GuardedHandler<TMessage>(Handler inner, Func<TMessage, bool> guard) : Handler
{
    public override bool TryHandle(object message, ActorCell cell) =>
        message is TMessage match && guard(match) && inner.TryHandle(message, cell);
}

internal sealed class ActionHandler<TMessage>(Action<TMessage> handler) : Handler
{
    public override bool TryHandle(object message, ActorCell cell)
    {
        if (message is not TMessage match)
        {
            return false;
        }

        handler(match);
        cell.Complete();
        return true;
    }
}

internal sealed class ReplyHandler<TRequest, TReply>(Func<TRequest, TReply> handler) : Handler
{
    public override bool TryHandle(object message, ActorCell cell)
    {
        if (message is not TRequest match)
        {
            return false;
        }

        cell.Reply(handler(match));
        return true;
    }
}

internal sealed class ResultHandler<TRequest, TReply>(Func<TRequest, Result<TReply>> handler) : Handler
{
    public override bool TryHandle(object message, ActorCell cell)
    {
        if (message is not TRequest match)
        {
            return false;
        }

        cell.Settle(handler(match));
        return true;
    }
}

internal sealed class PromiseHandler<TRequest, TReply>(Action<TRequest, Promise<TReply>> handler) : Handler
{
    public override bool TryHandle(object message, ActorCell cell)
    {
        if (message is not TRequest match)
        {
            return false;
        }

        handler(match, new Promise<TReply>(cell.Promise()));
        cell.Complete();
        return true;
    }
}

/// <summary>
/// Holds the mailbox until a handler's task ends. <c>run</c> adapts one shape of handler, without a closure.
/// </summary>
internal sealed class AsyncHandler<TMessage, TFunction>(
    TFunction handler, Func<TFunction, TMessage, ActorCell, ValueTask> run) : Handler
{
    public override bool TryHandle(object message, ActorCell cell)
    {
        if (message is not TMessage match)
        {
            return false;
        }

        _ = HoldAsync(match, cell);
        return true;
    }

    async Task HoldAsync(TMessage message, ActorCell cell)
    {
        cell.Hold();
        try
        {
            await run(handler, message, cell);
        }
        catch (Exception exception)
        {
            Supervisor.HandlerFailed(cell, exception);
        }
        finally
        {
            cell.Release();
            cell.FinishMessage();
        }
    }
}
