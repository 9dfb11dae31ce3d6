using System.Threading.Channels;

namespace Actors;

/// <summary>Decides when interleaved work that moves items goes to the back of its actor's mailbox.</summary>
/// <remarks>
/// As a rule it does so as soon as anything waits. But each of the messages that then go first may push an item into a
/// feed, and one item for each pass through the mailbox would never keep up. So work with a backlog goes on for longer.
/// </remarks>
internal struct Pace(StreamOptions options)
{
    readonly Interleaving work = (Interleaving)SynchronizationContext.Current!;
    readonly int catchUp = options.Credit;
    int moved;

    /// <summary>Called by whatever has just taken an item from a buffer.</summary>
    public static void NoteBacklog<T>(ChannelReader<T> buffer)
    {
        if (SynchronizationContext.Current is Interleaving work && buffer.Count > 0)
        {
            work.IsBehind = true;
        }
    }

    /// <summary>Counts an item.</summary>
    public bool ShouldGiveWay()
    {
        var cell = work.Cell;
        var most = cell.Phase != Phase.Active || cell.Mailbox.HasSignals ? 1
            : work.IsBehind ? catchUp
            : cell.Mailbox.HasMessages ? 1
            : TurnLoop.Budget;
        work.IsBehind = false;
        moved = moved + 1 < most ? moved + 1 : 0;
        return moved == 0;
    }
}
