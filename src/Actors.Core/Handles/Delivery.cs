namespace Actors;

/// <summary>The one-way operations that both kinds of handle offer.</summary>
internal static class Delivery
{
    public static void Send(this IRecipient to, object message)
    {
        if (to.Post(new Envelope().Fill(message, to.System)) is { } refusal)
        {
            to.System.DeadLetters.Add(to, message, refusal);
        }
    }

    public static ActorError? TrySend(this IRecipient to, object message) =>
        to.Post(new CountedEnvelope().Fill(message, to.System));

    public static void Stop(this IRecipient actor, ActorError? reason) =>
        actor.Stop(new Exit(reason ?? ExitReason.UserShutdown));

    public static void StopAfterQueued(this IRecipient actor, ActorError? reason) =>
        actor.Stop(new Exit(reason ?? ExitReason.UserShutdown) { AfterQueued = true });

    public static void Stop(this IRecipient actor, Exit exit)
    {
        if (actor.Cell is not { } cell)
        {
            return;
        }

        var signal = Signal.Of(exit with { ByItself = ActorCell.Running == cell }, Lifecycle.RequestExit);
        if (exit.AfterQueued)
        {
            cell.TryEnqueue(signal);
        }
        else
        {
            cell.Signal(signal);
        }
    }
}
