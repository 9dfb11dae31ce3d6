using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Net.Http.Headers;

namespace Actors.Web;

/// <summary>How a stream is spelled in a response. A format writes whole items to memory, and never sends.</summary>
internal abstract class StreamFormat(string mediaType)
{
    // The first is for a client that does not mind.
    static readonly StreamFormat[] All = [new EventStreamFormat(), new JsonLinesFormat()];

    readonly MediaTypeHeaderValue parsed = new(mediaType);

    public static string[] MediaTypes => [.. All.Select(format => format.MediaType)];

    public string MediaType => mediaType;

    /// <summary>Bytes that mean nothing to a client, and may stand between any two items.</summary>
    public abstract ReadOnlySpan<byte> KeepAlive { get; }

    /// <summary>What follows the last item of a stream that ran to its end.</summary>
    public virtual ReadOnlySpan<byte> End => [];

    /// <summary>The format that a request prefers, or null if it accepts none.</summary>
    public static StreamFormat? For(HttpRequest request)
    {
        if (!MediaTypeHeaderValue.TryParseList(request.Headers.Accept, out var accepted))
        {
            return All[0];
        }

        var best = All.MaxBy(format => format.RankIn(accepted))!;
        return best.RankIn(accepted).Quality > 0 ? best : null;
    }

    /// <summary>Whether the request comes from a client that has already had all of the stream.</summary>
    public virtual bool HasSeenEnd(HttpRequest request) => false;

    public abstract Task WriteItemsAsync(IAsyncEnumerable<object?> items, ItemJson json, MemoryStream output);

    public abstract void WriteProblem(ProblemDetails problem, ItemJson json, MemoryStream output);

    // Of the ranges that cover a type, the narrowest gives its quality (RFC 9110, section 12.5.1).
    (double Quality, int Precision) RankIn(IList<MediaTypeHeaderValue> accepted) => accepted
        .Where(range => parsed.IsSubsetOf(new(range.MediaType)))
        .Select(range => (range.Quality ?? 1, Precision: range.MatchesAllTypes ? 0 : range.MatchesAllSubTypes ? 1 : 2))
        .DefaultIfEmpty()
        .MaxBy(rank => rank.Precision);
}
