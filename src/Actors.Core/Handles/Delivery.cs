namespace Actors;

/// <summary>The one-way operations that both kinds of handle offer.</summary>
internal static class Delivery
{
    public static void Send(this IRecipient to, object message)
    {
        if (to is not ActorCell cell || !Shortcut.TrySend(cell, message))
        {
            to.Send(Envelope.Plain(message, to.System));
        }
    }

    public static void Send(this IRecipient to, Envelope envelope)
    {
        if (to.PostFrom(envelope.Sender as ActorCell, envelope) is { } refusal)
        {
            to.System.DeadLetters.Add(to, envelope.Message, refusal);
        }
    }

    public static ActorError? TrySend(this IRecipient to, object message)
    {
        var envelope = new CountedEnvelope().Fill(message, to.System);
        return to.PostFrom(envelope.Sender as ActorCell, envelope).CountedFor(to);
    }

    /// <summary>Counts a refusal that a limit has caused.</summary>
    public static ActorError? CountedFor(this ActorError? refusal, IRecipient to)
    {
        if (refusal is not null)
        {
            to.System.Telemetry.Metrics.CountIfShed(to.ActorType, refusal);
        }

        return refusal;
    }

    /// <summary>Counts a refusal that comes after the sender's call has returned, unless that call was Send.</summary>
    public static void CountShed(this IRecipient to, Envelope envelope, ActorError refusal)
    {
        if (envelope is Request or PromisedEnvelope or CountedEnvelope)
        {
            refusal.CountedFor(to);
        }
    }

    public static void Stop(this IRecipient actor, ActorError? reason) =>
        actor.Stop(new Exit(reason ?? ExitReason.UserShutdown));

    public static void StopAfterQueued(this IRecipient actor, ActorError? reason) =>
        actor.Stop(new Exit(reason ?? ExitReason.UserShutdown) { AfterQueued = true });

    public static void Stop(this IRecipient actor, Exit exit)
    {
        if (actor is IRemote)
        {
            actor.Post(new Envelope().Fill(new StopOrder(exit.Reason, exit.AfterQueued), actor.System));
        }

        if (actor.Cell is not { } cell)
        {
            return;
        }

        exit = exit with { ByItself = ActorCell.Running == cell };
        if (exit.AfterQueued)
        {
            cell.TryEnqueue(Signal.Of(exit, Lifecycle.RequestExit));
        }
        else if (exit.IsKill && cell.ExtrasIfAny?.ThreadIfAny is { } thread)
        {
            thread.Kill(exit);
        }
        else
        {
            cell.Signal(Signal.Of(exit, Lifecycle.RequestExit));
        }
    }
}
