namespace Actors.Web;

/// <summary>Endpoint metadata: how long the route waits for its actor.</summary>
internal sealed record ActorTimeout(TimeSpan Value)
{
    /// <summary>The innermost setting, which comes last, or null for the system's default.</summary>
    public static TimeSpan? In(IEnumerable<object> metadata) => metadata.OfType<ActorTimeout>().LastOrDefault()?.Value;
}
