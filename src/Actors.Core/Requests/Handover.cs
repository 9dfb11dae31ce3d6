namespace Actors;

/// <summary>Stands for a message that has been answered or passed on, for the rest of its handler.</summary>
internal class SettledEnvelope : Envelope
{
    public override bool IsWanted => false;

    public override Envelope? Open(ActorCell cell) => null;
}

/// <summary>Passes a message on together with the duty to answer it. The asker and its deadline stay the same.</summary>
internal static class Handover
{
    /// <summary>Takes the message being handled from its handler, in an envelope that can be opened again.</summary>
    public static Envelope Detach(ActorCell cell, bool counted)
    {
        var original = cell.Envelope!;
        if (original is SettledEnvelope)
        {
            throw new InvalidOperationException(
                $"{cell} has already answered, forwarded or stashed this {Errors.NameOf(original.Message)}.");
        }

        cell.Envelope = new SettledEnvelope().CopyFrom(original);
        return Reissue(original, counted).CopyFrom(cell.Envelope);
    }

    public static void Forward(ActorCell cell, IRecipient to, object? message)
    {
        // What was within a limit stays within one, so the network cannot fill a mailbox by way of another.
        var envelope = Detach(cell, counted: cell.Envelope is CountedEnvelope or Membership.Copy);
        envelope.Message = message ?? envelope.Message;
        Post(to, envelope);
    }

    public static bool Delegate(Pledge pledge, IRecipient to, object message)
    {
        ArgumentNullException.ThrowIfNull(message);
        if (pledge.Take() is not { } request)
        {
            return false;
        }

        var envelope = For(request).Fill(message, to.System);
        (envelope.Sender, request.Message) = (request.Sender, message);
        Post(to, envelope);
        return true;
    }

    static Envelope Reissue(Envelope original, bool counted) => original switch
    {
        Request request => For(request),
        PromisedEnvelope { CarriesPromise: true, Pledge: var pledge } =>
            new PromisedEnvelope(pledge.Unheld()) { CarriesPromise = true },
        PromisedEnvelope { Pledge: var pledge } when pledge.Take() is { } request => For(request),
        PromisedEnvelope { Pledge.IsDelivered: false } => new SettledEnvelope(),
        _ => counted ? new CountedEnvelope() : new Envelope(),
    };

    static PromisedEnvelope For(Request request) => new(new Pledge(request, working: true));

    static void Post(IRecipient to, Envelope envelope)
    {
        var (message, asker) = (envelope.Message, envelope.Sender);
        if (to.Post(envelope) is { } refusal)
        {
            to.System.DeadLetters.Add(to, message, refusal);
            envelope.Fail(refusal);
        }
        else if (envelope is PromisedEnvelope && asker is ActorCell cell)
        {
            Wait.Recheck(cell);
        }
    }
}
