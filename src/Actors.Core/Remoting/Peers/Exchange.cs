using System.Buffers.Binary;

namespace Actors;

/// <summary>
/// Trades batches with one node, and takes each of its batches once and in order. A call brings a batch, and its answer
/// takes one back, so that requests and their replies cost one round trip together.
/// </summary>
/// <remarks>
/// No batch is lost: a caller repeats its call until it has an answer, and a repeat gets the same answer as the first.
/// A batch in a call may overtake one in an answer, or the reverse, and then waits. It waits only for one that is
/// already on its way, and its own carrier waits with it, so at most two do.
/// </remarks>
internal sealed class Exchange(Peer peer)
{
    readonly Lock gate = new();
    (long Sequence, Task<byte[]> Answer) lastCall = (0, Task.FromResult<byte[]>([]));
    TaskCompletionSource? advanced;
    long taken;

    /// <summary>Brings a batch to the node, and takes the one that comes back.</summary>
    public async Task CallAsync(byte[] batch)
    {
        byte[]? answer;
        try
        {
            answer = await peer.Network.Transport.SendAsync(peer.Node, batch).ConfigureAwait(false);
            if (answer is { Length: > 0 and < sizeof(long) })
            {
                throw new InvalidDataException("The answer is too short to be a batch.");
            }
        }
        catch (Exception exception)
        {
            // A batch may be missing now, and all later ones would wait for it for ever.
            peer.Network.System.Logger.CallFailed(exception, peer.Node);
            answer = null;
        }

        if (answer is null)
        {
            peer.Network.NodeDown(peer.Node);
        }
        else if (answer is not [])
        {
            await TurnOf(answer).ConfigureAwait(false);
            await Take(answer).ConfigureAwait(false);
        }
    }

    /// <summary>Takes the batch of one of the node's calls, and returns the one to go back, or no bytes.</summary>
    public Task<byte[]> AnswerAsync(byte[] batch)
    {
        TaskCompletionSource<byte[]> answer = new();
        lock (gate)
        {
            // To an earlier call, the node has had its answer, and will not look at this one.
            if (SequenceOf(batch) <= lastCall.Sequence)
            {
                return lastCall.Answer;
            }

            lastCall = (SequenceOf(batch), answer.Task);
        }

        _ = AnswerAsync(batch, answer);
        return answer.Task;
    }

    /// <summary>Wakes the batches that wait, once the peer is closed.</summary>
    public void Close() => Advance(by: 0);

    static long SequenceOf(byte[] batch) => BinaryPrimitives.ReadInt64LittleEndian(batch);

    async Task AnswerAsync(byte[] batch, TaskCompletionSource<byte[]> answer)
    {
        await TurnOf(batch).ConfigureAwait(false);
        peer.Outbox.Hold();
        await Take(batch).ConfigureAwait(false);
        answer.SetResult(peer.Outbox.Release());
    }

    async ValueTask TurnOf(byte[] batch)
    {
        while (true)
        {
            Task earlier;
            lock (gate)
            {
                if (SequenceOf(batch) <= taken + 1 || peer.IsClosed)
                {
                    return;
                }

                earlier = (advanced ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            }

            await earlier.ConfigureAwait(false);
        }
    }

    /// <summary>Delivers a batch's frames now. The task gives their actors a moment to respond.</summary>
    Task Take(byte[] batch)
    {
        // Before its first message is handled, so that it gets whatever is published because of that.
        if (SequenceOf(batch) == 1)
        {
            peer.Network.NodeUp(peer.Node);
        }

        var before = peer.Outbox.Added;
        var expected = peer.Receiver.Receive(batch.AsSpan(sizeof(long)));
        Advance(by: 1);
        return Linger.ForFrames(peer.Outbox, before, expected);
    }

    void Advance(int by)
    {
        lock (gate)
        {
            taken += by;
            advanced?.SetResult();
            advanced = null;
        }
    }
}
