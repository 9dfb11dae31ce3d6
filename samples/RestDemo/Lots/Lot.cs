using System.Globalization;
using System.Runtime.CompilerServices;

namespace RestDemo;

/// <summary>
/// One auction. It takes one message at a time, so rival bids need no lock, and nobody hears of a change before it is
/// on disk. Its state is null until it opens.
/// </summary>
[DurableState("lot")]
public sealed class Lot(ActorRef<Catalog> catalog, TimeProvider time) : DurableActor<LotState?>
{
    static readonly TimeSpan TimeToOpen = TimeSpan.FromSeconds(10);
    static readonly ActorError Crowded =
        new(AuctionError.TooManyWaiting, $"{Limits.WaitingPerLot} clients already wait.");

    // These are not stored. The actor stays in memory for as long as a client waits in either.
    readonly HashSet<Responder> waiting = [];
    readonly Feed<LotState> changes = new();

    /// <summary>The group that hears of each change to a lot.</summary>
    public static string GroupOf(string key) => $"lots/{key}";

    protected override Behavior Receive() => new Behavior()
        .Answer((OpenLot open) => OpenAsync(open))
        .Answer<GetLot, LotState>(_ => CloseIfDue() is { } lot ? lot : Unknown())
        .Answer((PlaceBid bid) => Bid(bid))
        .Stream((FollowLot _) => FollowAsync())
        .On((AwaitResult poll) => AnswerOnceClosed(poll.Responder));

    /// <summary>
    /// The lot's time is up, or it never opened. The alarm rings until this has run to its end, so no crash can leave
    /// the key in the catalog.
    /// </summary>
    protected override async ValueTask OnWakeAsync()
    {
        CloseIfDue();
        await catalog.RequestAsync(new UnlistLot(Key));
        if (State is null)
        {
            DeleteState();
            Stop();
        }
    }

    async ValueTask<Result<LotState>> OpenAsync(OpenLot open)
    {
        if (Limits.Check(open) is { } invalid)
        {
            return Refuse(invalid);
        }

        if (State is not null)
        {
            return Refuse(new(AuctionError.AlreadyOpen, "A lot has already been opened with this key."));
        }

        // The alarm is on disk before the catalog hears of the key, and takes it out again if we get no further.
        // The await holds the mailbox, so nobody sees this lot before the catalog has it.
        WakeAt(time.GetUtcNow() + TimeToOpen);
        if (await catalog.TryRequestAsync(new ListLot(Key)) is { Error: { } unlisted })
        {
            return Refuse(unlisted);
        }

        var closesAt = time.GetUtcNow().AddSeconds(open.DurationSeconds);
        WakeAt(closesAt);
        return State = new(Key, open.Title, open.StartingPrice, Leader: null, BidCount: 0, closesAt, Closed: false);
    }

    Result<LotState> Bid(PlaceBid bid) => CloseIfDue() switch
    {
        _ when Limits.Check(bid) is { } invalid => Refuse(invalid),
        null => Unknown(),
        { Closed: true } => Refuse(new(AuctionError.Closed, "This lot has closed.")),
        { Price: var price } when bid.Amount <= price => Refuse(new(
            AuctionError.BidTooLow, string.Create(CultureInfo.InvariantCulture, $"The amount must exceed {price}."))),
        var lot => Change(lot with { Price = bid.Amount, Leader = bid.Bidder, BidCount = lot.BidCount + 1 }),
    };

    async IAsyncEnumerable<LotState> FollowAsync([EnumeratorCancellation] CancellationToken left = default)
    {
        var first = CloseIfDue() ?? throw new ActorException(Unknown());
        if (changes.ConsumerCount >= Limits.WaitingPerLot)
        {
            throw new ActorException(Crowded);
        }

        await foreach (var lot in changes.StartWith(first).WithCancellation(left))
        {
            yield return lot;
            if (lot.Closed)
            {
                yield break;
            }
        }
    }

    void AnswerOnceClosed(Responder responder)
    {
        if (CloseIfDue() is not { } lot)
        {
            responder.Fail(Unknown());
        }
        else if (lot.Closed)
        {
            responder.Respond(TypedResults.Ok(lot));
        }
        else if (waiting.Count >= Limits.WaitingPerLot)
        {
            responder.Fail(Crowded);
        }
        else
        {
            waiting.Add(responder);
            responder.Abandoned.Register(() => waiting.Remove(responder));
        }
    }

    /// <summary>The lot as it is now. The clock decides, since an alarm may be late.</summary>
    LotState? CloseIfDue()
    {
        if (State is { Closed: false } lot && lot.ClosesAt <= time.GetUtcNow())
        {
            var result = TypedResults.Ok(Change(lot with { Closed = true }));
            foreach (var responder in waiting)
            {
                responder.Respond(result);
            }

            waiting.Clear();
        }

        return State;
    }

    LotState Change(LotState next)
    {
        State = next;
        changes.Push(next);
        ActorSystem.Groups[GroupOf(Key)].Publish(new LotChanged(next));
        return next;
    }

    ActorError Unknown() => Refuse(new(AuctionError.NotFound, "No lot has this key."));

    /// <summary>Any message starts its key's actor. One with no lot stops, so unknown keys cost no memory.</summary>
    ActorError Refuse(ActorError error)
    {
        if (State is null)
        {
            Stop();
        }

        return error;
    }
}
