namespace Actors;

/// <summary>
/// The way to one key's actor: here, on a peer, or still to be found, in which case messages wait in their order. This
/// node starts the actor only through a route that it owns.
/// </summary>
/// <remarks>
/// A node that gets a message for a key that it does not own passes it on, and says so. The first node then holds its
/// messages back and sends a probe down the old way. The owner's answer shows that all before it has arrived, so the
/// change to the direct way reorders nothing. A node that becomes the owner itself does the same, since its earlier
/// messages may still be on their way back to it.
/// </remarks>
internal sealed class Route(ClusterAddress address)
{
    const int IdleSweeps = 3;
    const int MostAttempts = 5;

    readonly Lock gate = new();
    List<(Envelope Envelope, Peer? From)>? waiting; // Not null while the owner is being sought, or a probe is out.
    IRecipient? local;
    Peer? peer;
    int search;
    int posting;
    int sweeps;
    bool probing;
    bool retired;

    public bool LeadsElsewhere => Volatile.Read(ref peer) is not null;

    Router Router => address.Router;

    Network Network => Router.Network;

    bool IsUnused => sweeps == IdleSweeps && waiting is null && Volatile.Read(ref posting) == 0 && local?.Cell is null;

    /// <summary>False if the route has been retired, so that the caller needs a new one.</summary>
    public bool TryPost(Envelope envelope, Peer? from, bool mayRunHere, out ActorError? refusal)
    {
        IRecipient here;
        lock (gate)
        {
            (refusal, sweeps) = (null, 0);
            if (retired || local is null)
            {
                refusal = retired ? null : PostElsewhere(envelope, from);
                return !retired;
            }

            if (waiting is not null)
            {
                if (envelope.Message is not Probe)
                {
                    refusal = Hold(envelope, from);
                    return true;
                }

                // What came the probe's way is older than what has waited here for it.
                var older = waiting.FindAll(held => held.From == from);
                waiting.RemoveAll(held => held.From == from);
                PassOn(older, failure: null);
            }

            here = local;
            Interlocked.Increment(ref posting);
        }

        // Outside the lock, since the actor may take its turn on this thread.
        refusal = Order.Deliver(here, envelope, mayRunHere);
        Interlocked.Decrement(ref posting);
        return true;
    }

    public void EnsureOwner()
    {
        lock (gate)
        {
            if (!retired && local is null && waiting is null && peer is not { IsClosed: false })
            {
                Seek(via: null);
            }
        }
    }

    /// <summary>A peer has said that it only passes this key's messages on.</summary>
    public void Reconsider(Peer forwarder)
    {
        lock (gate)
        {
            if (!retired && peer == forwarder)
            {
                Seek(via: forwarder);
            }
        }
    }

    public bool TryOwn()
    {
        lock (gate)
        {
            if (!retired)
            {
                (local, sweeps) = (local ?? Router.Kind.LocalAddressOf(address.Key), 0);
                (Router.Kind as RegisteredKind)?.StartHere();
                if (peer is { IsClosed: false })
                {
                    Seek(via: peer);
                }
                else if (!probing)
                {
                    EndSearch(null, null);
                }
            }

            return !retired;
        }
    }

    public bool TryRelease()
    {
        lock (gate)
        {
            return local is null || (IsUnused && Retire());
        }
    }

    public async Task EvictAsync()
    {
        lock (gate)
        {
            if (local is null)
            {
                return;
            }

            EndSearch(null, null);
            Retire();
        }

        while (Volatile.Read(ref posting) > 0)
        {
            await Task.Yield();
        }

        // Its mail may stop the actor and start it again before this stop is reached.
        for (var cell = local.Cell; cell is { Phase: not Phase.Dead }
            && (cell.Phase != Phase.Dormant || !cell.Mailbox.IsIdle);)
        {
            cell.StopAfterQueued(ExitReason.SystemShutdown);
            await ExitWaiter.WaitAsync(cell).ConfigureAwait(false);
        }
    }

    public void Sweep()
    {
        lock (gate)
        {
            sweeps = Math.Min(sweeps + 1, IdleSweeps);
            if (!IsUnused || (local is null && Retire()))
            {
                return;
            }
        }

        _ = Network.Transport.ReleaseAsync(Router.NameOf(address.Key));
    }

    bool Retire()
    {
        retired = true;
        Router.Forget(address.Key, this);
        return true;
    }

    ActorError? PostElsewhere(Envelope envelope, Peer? from)
    {
        if (peer is { IsClosed: false })
        {
            return peer.Post(address, envelope);
        }

        if (waiting is null)
        {
            Seek(via: null);
        }

        return Hold(envelope, from);
    }

    ActorError? Hold(Envelope envelope, Peer? from)
    {
        // An order takes no place in a mailbox, or waits for one.
        if (envelope is CountedEnvelope { Message: not Order } && waiting!.Count >= Network.System.Options.MailboxLimit)
        {
            return Errors.MailboxFull;
        }

        waiting!.Add((envelope, from));
        return null;
    }

    void Seek(Peer? via)
    {
        (waiting, peer, probing) = ([], null, via is not null);
        var probe = via is null ? null : Probe.Send(via, address);
        ThreadPool.UnsafeQueueUserWorkItem(number => _ = SeekAsync(number, probe), ++search, preferLocal: false);
    }

    async Task SeekAsync(int number, Task<string?>? probe)
    {
        ActorError? failure = null;
        try
        {
            // An answer that names this node has come with a call of TryOwn, unless the key has been given up since.
            var node = probe is null ? null : await probe;
            for (var attempt = 0; !TryEndSearch(number, node, null); attempt++)
            {
                node = attempt < MostAttempts
                    ? await Network.Transport.LocateAsync(Router.NameOf(address.Key))
                    : throw new InvalidOperationException("Its owners keep leaving.");
            }
        }
        catch (Exception exception)
        {
            failure = RemoteErrors.Unlocated(exception);
        }

        TryEndSearch(number, null, failure);
    }

    bool TryEndSearch(int number, string? node, ActorError? failure)
    {
        lock (gate)
        {
            if (number != search || waiting is null)
            {
                return true;
            }

            probing = false;
            if (local is not null)
            {
                EndSearch(null, null);
                return true;
            }

            var owner = node is null || node == Network.Transport.LocalNode ? null : Network.PeerOf(node);
            if (failure is null && owner is not { IsClosed: false })
            {
                return false;
            }

            EndSearch(owner, failure);
            return true;
        }
    }

    void EndSearch(Peer? owner, ActorError? failure)
    {
        var held = waiting ?? [];
        (waiting, peer) = (null, owner);
        PassOn(held, failure);
    }

    void PassOn(List<(Envelope, Peer?)> held, ActorError? failure)
    {
        foreach (var (envelope, _) in held)
        {
            if (envelope is { Message: { } message, IsWanted: true }
                && (failure ?? (local is null ? peer!.Post(address, envelope) : Order.Deliver(local, envelope)))
                    is { } refusal)
            {
                Order.Refuse(address, envelope, message, refusal);
            }
        }
    }
}
