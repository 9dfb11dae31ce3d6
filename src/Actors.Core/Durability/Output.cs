namespace Actors;

/// <summary>Something that a durable actor has said, and that waits for its state to be written.</summary>
internal abstract class Output
{
    /// <summary>Lets it go. Called once, on any thread.</summary>
    /// <param name="error">Null if the state was written; otherwise why it must not be said after all.</param>
    public abstract void Release(ActorError? error);
}

internal sealed class Output<TState>(TState state, Action<TState, ActorError?> release) : Output
{
    public override void Release(ActorError? error) => release(state, error);
}

internal static class OutputExtensions
{
    /// <summary>Says something now, or once the gate, if there is one, has opened.</summary>
    public static void Say<TState>(this OutputGate? gate, TState state, Action<TState, ActorError?> release)
    {
        if (gate is not { IsClosed: true } || !gate.TryHold(new Output<TState>(state, release)))
        {
            release(state, null);
        }
    }

    /// <summary>
    /// Posts for the actor whose turn it is. Behind its gate, a refusal comes later, as a dead letter.
    /// </summary>
    public static ActorError? PostFrom(
        this IRecipient to, ActorCell? from, Envelope envelope, bool mayRunHere = false) =>
        to.PostBehind(from?.Gate, envelope, mayRunHere);

    /// <summary>An error can tell of the state as much as a reply can, so it waits like one.</summary>
    public static void FailBehind(this Envelope envelope, OutputGate? gate, ActorError error)
    {
        if (gate is not null && envelope is Request or PromisedEnvelope)
        {
            (envelope as Request ?? ((PromisedEnvelope)envelope).Pledge.Take())?.AnswerBehind<object?>(gate, error);
        }
        else
        {
            envelope.Fail(error);
        }
    }

    /// <inheritdoc cref="PostFrom"/>
    public static ActorError? PostBehind(
        this IRecipient to, OutputGate? gate, Envelope envelope, bool mayRunHere = false)
    {
        if (gate is not { IsClosed: true })
        {
            return to.Post(envelope, mayRunHere);
        }

        gate.Say((to, envelope, envelope.Message), static (held, error) =>
        {
            if (held.envelope.IsWanted && (error ?? held.to.Post(held.envelope)) is { } refusal)
            {
                held.to.CountShed(held.envelope, refusal);
                held.to.System.DeadLetters.Add(held.to, held.Message, refusal);
                held.envelope.Fail(refusal);
            }
        });
        return null;
    }
}
