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
        actor.Cell?.Signal(new StopSignal(reason ?? ExitReason.UserShutdown));

    public static void StopAfterQueued(this IRecipient actor, ActorError? reason) =>
        actor.Cell?.TryEnqueue(new StopSignal(reason ?? ExitReason.UserShutdown));
}
