namespace Actors;

/// <summary>Stands for a message that has been answered or passed on, for the rest of its handler.</summary>
internal class SettledEnvelope : Envelope
{
    public override bool IsWanted => false;

    public override Envelope? Open(ActorCell cell) => null;
}

/// <summary>
/// Passes a message on together with the duty to answer it. The asker and its deadline stay the same.
/// </summary>
internal static class Handover
{
    /// <summary>Takes the message being handled from its handler, in an envelope that can be opened again.</summary>
    public static Envelope Detach(ActorCell cell)
    {
        var original = cell.Envelope!;
        if (original is SettledEnvelope)
        {
            throw new InvalidOperationException(
                $"{cell} has already answered, forwarded or stashed this {Errors.NameOf(original.Message)}.");
        }

        cell.Envelope = new SettledEnvelope().CopyFrom(original);
        return Reissue(original).CopyFrom(cell.Envelope);
    }

    public static void Forward(ActorCell cell, IRecipient to, object? message)
    {
        var envelope = Detach(cell);
        envelope.Message = message ?? envelope.Message;
        envelope.Stamp = cell.System.Telemetry.Capture();
        Post(to, envelope, cell.Gate);
    }

    public static bool Delegate(Pledge pledge, IRecipient to, object message)
    {
        ArgumentNullException.ThrowIfNull(message);
        var gate = pledge.Gate;
        if (pledge.Take() is not { } request)
        {
            return false;
        }

        var envelope = For(request).Fill(message, to.System);
        envelope.Sender = request.Sender;
        Post(to, envelope, gate);
        return true;
    }

    /// <summary>The right to answer an envelope that will enter no mailbox here. Null if nobody waits for it.</summary>
    public static Pledge? PledgeOf(Envelope envelope) =>
        envelope is Request request ? new(request, working: true) : (envelope as PromisedEnvelope)?.Pledge;

    static Envelope Reissue(Envelope original) => original switch
    {
        Request request => For(request),
        PromisedEnvelope { CarriesPromise: true, Pledge: var pledge } =>
            new PromisedEnvelope(pledge.Unheld()) { CarriesPromise = true },
        PromisedEnvelope { Pledge: var pledge } when pledge.Take() is { } request => For(request),
        PromisedEnvelope { Pledge.IsDelivered: false } => new SettledEnvelope(),
        CountedEnvelope or Membership.Copy => new ReissuedEnvelope(),
        _ => new Envelope(),
    };

    static PromisedEnvelope For(Request request) => new(new Pledge(request, working: true));

    static void Post(IRecipient to, Envelope envelope, OutputGate? gate)
    {
        var (message, asker) = (envelope.Message, envelope.Sender);
        if (to.PostBehind(gate, envelope) is { } refusal)
        {
            to.CountShed(envelope, refusal);
            to.System.DeadLetters.Add(to, message, refusal);
            envelope.Fail(refusal);
        }
        else if (envelope is PromisedEnvelope && asker is ActorCell cell)
        {
            Wait.Recheck(cell);
        }
    }
}
