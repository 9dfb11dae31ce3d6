using Microsoft.AspNetCore.Builder;

namespace Actors.Web;

/// <summary>Endpoint metadata: the handler takes a <see cref="Responder"/>.</summary>
internal sealed class ResponderMetadata
{
    public static bool IsOn(EndpointBuilder endpoint) => endpoint.Metadata.OfType<ResponderMetadata>().Any();

    public static void AddTo(EndpointBuilder endpoint)
    {
        // A group's conventions have run by the time a handler's parameters are looked at.
        if (!endpoint.Metadata.OfType<ActorGroup>().Any())
        {
            throw RouteMistakes.ResponderOutsideGroup(endpoint.DisplayName);
        }

        endpoint.Metadata.Add(new ResponderMetadata());
    }
}
