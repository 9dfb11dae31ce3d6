using Actors.Extensibility;

namespace Actors.Testing;

/// <summary>The messages that a test means: by type, content, sender and receiver.</summary>
internal sealed class Pattern(string name, Func<object, bool> accepts, ActorRef? from, ActorRef? to)
{
    public static Pattern Of<TMessage>(Func<TMessage, bool>? when, ActorRef? from = null, ActorRef? to = null) => new(
        when is null ? typeof(TMessage).Name : $"{typeof(TMessage).Name} (with a condition)",
        message => message is TMessage typed && when?.Invoke(typed) is not false,
        from,
        to);

    public bool Accepts(object message) => accepts(message);

    public bool Matches(WaitingMessage mail) => mail.IsBetween(from, to) && accepts(mail.Message);

    public override string ToString() => name + (from is null ? "" : $" from {from}") + (to is null ? "" : $" to {to}");
}
