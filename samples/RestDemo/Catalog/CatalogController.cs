using Microsoft.AspNetCore.Mvc;

namespace RestDemo;

/// <summary>An ordinary controller, which reaches actors through injected handles.</summary>
[ApiController]
[Route("catalog")]
public sealed class CatalogController(ActorRef<Catalog> catalog, KeyedActors<Lot> lots) : ControllerBase
{
    /// <summary>The open lots, with the next to close first.</summary>
    [HttpGet]
    public async Task<IEnumerable<LotState>> GetAsync(CancellationToken cancellationToken)
    {
        var keys = await catalog.RequestAsync(new GetOpenKeys(), cancellationToken);
        var replies = await Task.WhenAll(
            keys.Select(key => lots[key].TryRequestAsync(new GetLot(), cancellationToken).AsTask()));

        // A listed lot may have closed since, or failed to open. Any other error throws, and becomes a problem.
        return replies
            .Where(reply => reply.Error?.Code is not AuctionError.NotFound)
            .Select(reply => reply.Value)
            .Where(lot => !lot.Closed)
            .OrderBy(lot => lot.ClosesAt)
            .ThenBy(lot => lot.Key, StringComparer.Ordinal)
            .ToList();
    }
}
