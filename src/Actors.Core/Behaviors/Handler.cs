namespace Actors;

/// <summary>One link in a behaviour's list.</summary>
internal abstract class Handler
{
    public Handler? Next;

    /// <summary>Handles the message if it matches, and settles its request if it is one.</summary>
    public abstract bool TryHandle(object message, ActorCell cell);
}

internal sealed class ActionHandler<TMessage>(Action<TMessage> handler, Func<TMessage, bool>? guard) : Handler
{
    public override bool TryHandle(object message, ActorCell cell)
    {
        if (message is not TMessage match || guard?.Invoke(match) is false)
        {
            return false;
        }

        handler(match);
        cell.Complete();
        return true;
    }
}

internal sealed class ReplyHandler<TRequest, TReply>(Func<TRequest, TReply> handler, Func<TRequest, bool>? guard)
    : Handler
{
    public override bool TryHandle(object message, ActorCell cell)
    {
        if (message is not TRequest match || guard?.Invoke(match) is false)
        {
            return false;
        }

        cell.Reply(handler(match));
        return true;
    }
}

internal sealed class ResultHandler<TRequest, TReply>(
    Func<TRequest, Result<TReply>> handler, Func<TRequest, bool>? guard) : Handler
{
    public override bool TryHandle(object message, ActorCell cell)
    {
        if (message is not TRequest match || guard?.Invoke(match) is false)
        {
            return false;
        }

        cell.Settle(handler(match));
        return true;
    }
}

internal sealed class PromiseHandler<TRequest, TReply>(
    Action<TRequest, Promise<TReply>> handler, Func<TRequest, bool>? guard) : Handler
{
    public override bool TryHandle(object message, ActorCell cell)
    {
        if (message is not TRequest match || guard?.Invoke(match) is false)
        {
            return false;
        }

        handler(match, new Promise<TReply>(cell.Promise()));
        cell.Complete();
        return true;
    }
}

/// <summary>Holds the mailbox until a handler's task ends. <c>run</c> adapts one shape of handler, without a closure.</summary>
internal sealed class AsyncHandler<TMessage, TFunction>(
    TFunction handler, Func<TMessage, bool>? guard, Func<TFunction, TMessage, ActorCell, ValueTask> run) : Handler
{
    public override bool TryHandle(object message, ActorCell cell)
    {
        if (message is not TMessage match || guard?.Invoke(match) is false)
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
