namespace Actors;

/// <summary>
/// Joins a pipe on the source's node to one of the same size on the consumer's. Credit returns only from the consumer
/// itself, so the items on the wire always have room at the other end.
/// </summary>
internal static class RemoteStreams
{
    /// <summary>On the source's node: accepts the stream, and sends its items and its end.</summary>
    public static async Task RelayAsync(Peer peer, long id, Pipe<object?> pipe, Type? itemType)
    {
        using var stopping = pipe.System.Stopping.UnsafeRegister(_ => pipe.End(Errors.ShuttingDown), null);
        var sending = Answers.TrySend(peer, FrameKind.Reply, id, null, null);
        for (var position = 0L; sending;)
        {
            var ended = pipe.HasEnded;
            if (position < pipe.Published)
            {
                (var item, pipe[position]) = (pipe[position], null);
                position++;
                sending = Answers.TrySend(peer, FrameKind.Item, id, item, itemType);
            }
            else if (!ended)
            {
                await pipe.WaitForItemsAsync(position).ConfigureAwait(false);
            }
            else
            {
                Finish(peer, id, pipe.Error);
                break;
            }
        }

        pipe.End(Errors.StreamCancelled);
        peer.Receiver.Forget(id);
    }

    /// <summary>On the consumer's node: passes its credit on.</summary>
    public static async Task GrantAsync(Peer peer, long id, Pipe pipe)
    {
        for (long limit = pipe.Options.Credit; !pipe.HasEnded;)
        {
            if (pipe.Limit > limit)
            {
                limit = pipe.Limit;
                peer.Send(FrameKind.Credit, id, limit - pipe.Options.Credit);
            }

            await pipe.WaitForCreditAsync(limit).ConfigureAwait(false);
        }
    }

    static void Finish(Peer peer, long id, ActorError? error)
    {
        if (error is null)
        {
            peer.Send(FrameKind.Complete, id);
        }
        else
        {
            Answers.TrySend(peer, FrameKind.Failure, id, error, null);
        }
    }
}
