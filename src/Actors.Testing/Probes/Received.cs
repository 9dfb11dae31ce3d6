namespace Actors.Testing;

/// <summary>A message that a <see cref="Probe"/> got. If it is a request, its asker waits for a reply.</summary>
/// <typeparam name="TMessage">The type that was expected.</typeparam>
public sealed class Received<TMessage>
{
    readonly Func<object?, bool> answer;

    internal Received(TMessage message, ActorRef? sender, string? key, Func<object?, bool> answer) =>
        (Message, Sender, Key, this.answer) = (message, sender, key, answer);

    /// <summary>The message.</summary>
    public TMessage Message { get; }

    /// <summary>The actor that sent it, or null if none did.</summary>
    public ActorRef? Sender { get; }

    /// <summary>The key that it was sent to, if the probe stands in for a keyed type.</summary>
    public string? Key { get; }

    /// <summary>Answers the request, or sends to the sender of a plain message.</summary>
    /// <param name="reply">The reply, if the request needs one. An <see cref="ActorError"/> fails a request.</param>
    /// <returns>False if nobody waits for it.</returns>
    public bool Reply(object? reply = null) => answer(reply);

    /// <summary>The message and its sender.</summary>
    public override string ToString() => Report.Describe(Message!) + (Sender is null ? "" : $" from {Sender}");

    internal Received<TOther> As<TOther>() => new((TOther)(object)Message!, Sender, Key, answer);
}
