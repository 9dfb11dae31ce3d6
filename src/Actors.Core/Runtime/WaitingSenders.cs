namespace Actors;

/// <summary>The line of <c>SendAsync</c> callers before a full mailbox.</summary>
/// <remarks>
/// A sender joins the line and then tries the mailbox; the actor frees a place and then tries the line. Both do the
/// second step under the lock, so a place is never free while a sender sleeps.
/// </remarks>
internal sealed class WaitingSenders
{
    readonly LinkedList<Waiter> line = [];

    public static ValueTask SendAsync(IRecipient to, object message, CancellationToken cancellationToken) =>
        SendAsync(to, new CountedEnvelope().Fill(message, to.System), cancellationToken);

    public static async ValueTask SendAsync(IRecipient to, Envelope envelope, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (ActorCell.Running?.Gate is { IsClosed: true } gate)
        {
            await gate.CommitAsync();
        }

        if (to is IRemote remote)
        {
            await EnqueueOrder.SendAsync(remote, envelope, cancellationToken);
            return;
        }

        to = to.Route(envelope.Message);
        var refusal = to.Cell?.ExtrasIfAny?.WaitingSendersIfAny is { line.Count: > 0 }
            ? Errors.MailboxFull // No overtaking those who wait.
            : to.Post(envelope);

        while (refusal?.Code is SystemError.MailboxFull)
        {
            if (to.Cell is { } cell && await cell.Extras.WaitingSenders.WaitAsync(cell, envelope, cancellationToken))
            {
                return;
            }

            // That cell takes no more, but its key may have a new one.
            refusal = to.Post(envelope);
        }

        if (refusal is not null)
        {
            throw new ActorException(refusal);
        }
    }

    /// <summary>Moves messages from the line into the mailbox, for as long as there is room.</summary>
    public void Admit(ActorCell cell)
    {
        lock (line)
        {
            while (line.First?.Value is { } waiter && cell.Post(waiter.Envelope) is var refusal
                && refusal?.Code is not SystemError.MailboxFull)
            {
                line.RemoveFirst();
                waiter.SetResult(refusal is null);
            }
        }
    }

    async Task<bool> WaitAsync(ActorCell cell, Envelope envelope, CancellationToken cancellationToken)
    {
        var place = new LinkedListNode<Waiter>(new(envelope));
        lock (line)
        {
            line.AddLast(place);
        }

        Admit(cell);
        using var _ = cancellationToken.UnsafeRegister((_, token) => Leave(place, token), null);
        return await place.Value.Task;
    }

    void Leave(LinkedListNode<Waiter> place, CancellationToken token)
    {
        lock (line)
        {
            if (place.List is not null)
            {
                line.Remove(place);
                place.Value.SetCanceled(token);
            }
        }
    }

    sealed class Waiter(Envelope envelope)
        : TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously)
    {
        public Envelope Envelope => envelope;
    }
}
