namespace Actors;

/// <summary>
/// One envelope for a run of plain messages from one sender, to an actor that is behind. A backlog then takes eight
/// bytes a message, and is no long chain for the collector to follow. The bundle stands for each message in turn.
/// </summary>
/// <remarks>
/// Writers fill the slots in order, each with one compare-and-swap. The reader first swaps a seal into the first empty
/// slot, so a message is either read or refused. Only the mailbox's newest envelope is offered more, so a message can
/// overtake only those that were sent at the same time. Adding wakes nobody, as an unsealed bundle is yet to be read.
/// </remarks>
internal sealed class Bundle : Envelope
{
    const int Smallest = 8;
    const int Largest = 512;
    static readonly object Seal = new();

    readonly Slot[] slots;
    volatile int filled = 1; // At least so many slots are full. Racing writers may set it back.
    int taken;
    int count;

    Bundle(object first, ActorCell? sender, int size)
    {
        (Message, Sender, slots) = (first, sender, new Slot[size]);
        slots[0].Message = first;
    }

    /// <summary>For the reader, after a <see cref="Take"/>: whether that was the last message.</summary>
    public bool IsSpent => taken == count;

    int NextSize => Math.Min(slots.Length * 4, Largest);

    /// <summary>Sends a message in a bundle if others from its sender wait. False leaves it to the caller.</summary>
    public static bool TrySend(ActorCell to, Envelope newest, object message, ActorCell? sender)
    {
        if (newest.Sender != sender)
        {
            return false;
        }

        return newest is Bundle bundle
            ? bundle.TryAdd(message) || to.TryEnqueue(new Bundle(message, sender, bundle.NextSize))
            : newest is { IsPlain: true, Next: not null } && to.TryEnqueue(new Bundle(message, sender, Smallest));
    }

    /// <summary>For the reader: the oldest message that is left.</summary>
    public object Take()
    {
        if (taken == 0)
        {
            count = Close();
        }

        // Not null, which a late writer would take for room.
        ref var slot = ref slots[taken++];
        (var message, slot.Message) = (slot.Message!, Seal);
        return message;
    }

    bool TryAdd(object message)
    {
        for (var i = filled; i < slots.Length; i++)
        {
            var found = Interlocked.CompareExchange(ref slots[i].Message, message, null);
            if (found is null)
            {
                filled = i + 1;
                return true;
            }

            if (found == Seal)
            {
                break;
            }
        }

        return false;
    }

    /// <summary>Returns the number of messages, which is now final.</summary>
    int Close()
    {
        var end = filled;
        while (end < slots.Length && Interlocked.CompareExchange(ref slots[end].Message, Seal, null) is not null)
        {
            end++;
        }

        return end;
    }

    /// <summary>A reference into an array of objects would cost a check of the array's type.</summary>
    struct Slot
    {
        public object? Message;
    }
}
