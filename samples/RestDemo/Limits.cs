namespace RestDemo;

/// <summary>What the house accepts. Lots check their messages here, so routes and sockets share the rules.</summary>
public static class Limits
{
    public const int KeyLength = 512;
    public const int TitleLength = 200;
    public const int BidderLength = 100;
    public const decimal Amount = 1_000_000_000;
    public const int DurationSeconds = 7 * 24 * 60 * 60;
    public const int BodyBytes = 16 * 1024;
    public const int OpenLots = 10_000;
    public const int WaitingPerLot = 10_000;

    /// <summary>A full catalog as JSON: up to six bytes a character, and quotes and a comma for each key.</summary>
    public const int CatalogBytes = (OpenLots * ((KeyLength * 6) + 3)) + 1;

    public static ActorError? Check(OpenLot open) =>
        Text("title", open.Title, TitleLength)
        ?? Money("startingPrice", open.StartingPrice)
        ?? Seconds("durationSeconds", open.DurationSeconds);

    public static ActorError? Check(PlaceBid bid) =>
        Text("bidder", bid.Bidder, BidderLength) ?? Money("amount", bid.Amount);

    static ActorError? Text(string field, string value, int length) =>
        !string.IsNullOrWhiteSpace(value) && value.Length <= length
            ? null
            : Invalid(field, $"have 1 to {length} characters, and not be blank");

    static ActorError? Money(string field, decimal value) =>
        value is >= 0 and <= Amount && value == decimal.Round(value, 2)
            ? null
            : Invalid(field, $"be from 0 to {Amount}, with at most two decimals");

    static ActorError? Seconds(string field, double value) =>
        value is >= 1 and <= DurationSeconds ? null : Invalid(field, $"be from 1 to {DurationSeconds}");

    static ActorError Invalid(string field, string rule) =>
        new(AuctionError.InvalidField, $"The field '{field}' must {rule}.");
}
