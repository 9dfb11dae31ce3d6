using System.Globalization;
using System.Runtime.CompilerServices;

namespace RestDemo;

/// <summary>One auction. It takes one message at a time, so rival bids need no lock.</summary>
public sealed class Lot(ActorRef<Catalog> catalog, TimeProvider time) : Actor
{
    static readonly ActorError Crowded =
        new(AuctionError.TooManyWaiting, $"{Limits.WaitingPerLot} clients already wait.");

    readonly HashSet<Responder> waiting = [];
    readonly Feed<LotState> changes = new();
    LotState? state;

    /// <summary>The group that hears of each change to a lot.</summary>
    public static string GroupOf(string key) => $"lots/{key}";

    protected override Behavior Receive() => new Behavior()
        .Answer((OpenLot open) => OpenAsync(open))
        .Answer<GetLot, LotState>(_ => state is null ? Unknown() : state)
        .Answer((PlaceBid bid) => Bid(bid))
        .Stream((FollowLot _) => FollowAsync())
        .On((AwaitResult poll) => AnswerOnceClosed(poll.Responder))
        .On((TimeIsUp _) => Close());

    async ValueTask<Result<LotState>> OpenAsync(OpenLot open)
    {
        if (Limits.Check(open) is { } invalid)
        {
            return Refuse(invalid);
        }

        if (state is not null)
        {
            return Refuse(new(AuctionError.AlreadyOpen, "A lot has already been opened with this key."));
        }

        // The await holds the mailbox, so nobody sees this lot before the catalog has it.
        if (await catalog.TryRequestAsync(new ListLot(Key)) is { Error: { } unlisted })
        {
            return Refuse(unlisted);
        }

        var duration = TimeSpan.FromSeconds(open.DurationSeconds);
        var closesAt = time.GetUtcNow() + duration;
        state = new(Key, open.Title, open.StartingPrice, Leader: null, BidCount: 0, closesAt, Closed: false);
        Self.SendAfter(duration, new TimeIsUp());
        return state;
    }

    Result<LotState> Bid(PlaceBid bid) => state switch
    {
        _ when Limits.Check(bid) is { } invalid => Refuse(invalid),
        null => Unknown(),
        { Closed: true } => Refuse(new(AuctionError.Closed, "This lot has closed.")),
        { Price: var price } when bid.Amount <= price => Refuse(new(
            AuctionError.BidTooLow, string.Create(CultureInfo.InvariantCulture, $"The amount must exceed {price}."))),
        _ => Change(state with { Price = bid.Amount, Leader = bid.Bidder, BidCount = state.BidCount + 1 }),
    };

    async IAsyncEnumerable<LotState> FollowAsync([EnumeratorCancellation] CancellationToken left = default)
    {
        if (state is null || changes.ConsumerCount >= Limits.WaitingPerLot)
        {
            throw new ActorException(state is null ? Unknown() : Crowded);
        }

        await foreach (var lot in changes.StartWith(state).WithCancellation(left))
        {
            yield return lot;
        }
    }

    void AnswerOnceClosed(Responder responder)
    {
        if (state is null)
        {
            responder.Fail(Unknown());
        }
        else if (state.Closed)
        {
            responder.Respond(TypedResults.Ok(state));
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

    void Close()
    {
        catalog.Send(new UnlistLot(Key));
        var result = TypedResults.Ok(Change(state! with { Closed = true }));
        changes.Complete();
        foreach (var responder in waiting)
        {
            responder.Respond(result);
        }

        waiting.Clear();
    }

    LotState Change(LotState next)
    {
        state = next;
        changes.Push(next);
        ActorSystem.Groups[GroupOf(Key)].Publish(new LotChanged(next));
        return next;
    }

    ActorError Unknown() => Refuse(new(AuctionError.NotFound, "No lot has this key."));

    /// <summary>Any message starts its key's actor. One with no lot stops, so unknown keys cost no memory.</summary>
    ActorError Refuse(ActorError error)
    {
        if (state is null)
        {
            Stop();
        }

        return error;
    }

    sealed record TimeIsUp;
}
