namespace RestDemo;

/// <summary>All that there is to know about a lot: its actor's state, and what clients see.</summary>
public sealed record LotState(
    string Key, string Title, decimal Price, string? Leader, int BidCount, DateTimeOffset ClosesAt, bool Closed)
{
    /// <summary>Orders two states of one lot. Each change is a bid, except the last, which closes it.</summary>
    public bool IsNewerThan(LotState other) => BidCount > other.BidCount || (Closed && !other.Closed);
}
