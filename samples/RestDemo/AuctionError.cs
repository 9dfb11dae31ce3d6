namespace RestDemo;

/// <summary>Why the house refuses a request. Clients see the name as <c>code</c>.</summary>
public enum AuctionError
{
    InvalidField,
    NotFound,
    AlreadyOpen,
    BidTooLow,
    Closed,
    TooManyLots,
    TooManyWaiting,
}
