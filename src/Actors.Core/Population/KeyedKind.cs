using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace Actors;

/// <summary>The actors of a type added with <c>AddKeyedActor</c>: at most one open cell for each key.</summary>
internal sealed class KeyedKind : HostedKind
{
    public const int MaxKeyLength = 512;

    readonly ConcurrentDictionary<string, ActorCell> cells = new(StringComparer.Ordinal);
    readonly ITimer? passivation;
    readonly int maxActive;
    int count;

    public KeyedKind(ActorSystem system, ActorFactory factory, KeyedActorOptions options)
        : base(system, factory)
    {
        maxActive = options.MaxActive ?? system.Options.MaxActive;
        var fallback = DurableType.IsDurable(factory.ActorType) ? system.Options.Storage.IdleTimeout : (TimeSpan?)null;
        passivation = (options.IdleTimeout ?? fallback) is { } idle ? Passivation.Watch(this, idle) : null;
    }

    public override int Count => Volatile.Read(ref count);

    /// <summary>In a test's system they are sorted, since a seeded run has to replay on another machine.</summary>
    public override IEnumerable<ActorCell> Cells => System.Scheduler is null
        ? cells.Select(entry => entry.Value)
        : cells.Values.OrderBy(cell => cell.Key, StringComparer.Ordinal);

    public static bool IsValid([NotNullWhen(true)] string? key) => key is { Length: > 0 and <= MaxKeyLength };

    public int MaxActive => maxActive;

    public ActorCell? Find(string key) => cells.TryGetValue(key, out var cell) ? cell : null;

    public override IRecipient LocalAddressOf(string key) => new KeyedAddress(this, key);

    /// <remarks>
    /// A cell closes only when its instance has ended and its mailbox is empty. So a sender that finds it closed can
    /// put a new cell in its place: no message is left behind, and no two instances overlap.
    /// </remarks>
    public ActorError? Post(string key, Envelope envelope, bool mayRunHere, out ActorCell? cell)
    {
        while (true)
        {
            var added = false;
            if (!cells.TryGetValue(key, out cell) && !(added = TryAdd(key, out cell, out var full)))
            {
                if (full is not null)
                {
                    return full;
                }

                continue;
            }

            var refusal = cell!.Post(envelope, mayRunHere);
            if (refusal?.Code is SystemError.ReceiverDown)
            {
                Remove(cell);
                continue;
            }

            if (refusal is not null && added)
            {
                cell.Wake(); // To find itself empty, and leave.
            }

            return refusal;
        }
    }

    public override void Remove(ActorCell cell)
    {
        if (cells.TryRemove(new(cell.Key!, cell)))
        {
            Interlocked.Decrement(ref count);
        }
    }

    public override void Close()
    {
        base.Close();
        passivation?.Dispose();
    }

    protected override ActorError? PostLocally(string key, Envelope envelope, bool mayRunHere) =>
        Post(key, envelope, mayRunHere, out _);

    /// <summary>False with no refusal if another sender added the key first.</summary>
    bool TryAdd(string key, out ActorCell? cell, out ActorError? refusal)
    {
        (cell, refusal) = (null, Revives ? null : Errors.ShuttingDown);
        if (refusal is not null)
        {
            return false;
        }

        if (Interlocked.Increment(ref count) > maxActive)
        {
            refusal = cells.ContainsKey(key) ? null : Errors.TooManyActors;
        }
        else if (cells.TryAdd(key, cell = new ActorCell(this, key)))
        {
            return true;
        }

        Interlocked.Decrement(ref count);
        return false;
    }
}
