namespace Actors.Web;

/// <summary>Endpoint metadata: the handler takes a <see cref="Responder"/>.</summary>
internal sealed class ResponderMetadata
{
    public static bool IsIn(IEnumerable<object> metadata) => metadata.OfType<ResponderMetadata>().Any();
}
