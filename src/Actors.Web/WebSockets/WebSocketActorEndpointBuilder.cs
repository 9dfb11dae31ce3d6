using Actors.Web.WebSockets;
using Microsoft.AspNetCore.Builder;

namespace Actors.Web;

/// <summary>Configures an endpoint whose WebSockets are served by actors.</summary>
public sealed class WebSocketActorEndpointBuilder : IEndpointConventionBuilder
{
    readonly IEndpointConventionBuilder route;
    readonly WebSocketEndpoint endpoint;

    internal WebSocketActorEndpointBuilder(IEndpointConventionBuilder route, WebSocketEndpoint endpoint)
    {
        this.route = route;
        this.endpoint = endpoint;
    }

    /// <summary>
    /// Reads each text message as JSON, and gives the actor the type that its <c>type</c> field names. A message that
    /// cannot be read is answered with an <c>InvalidMessage</c> error, and the socket stays open.
    /// </summary>
    /// <typeparam name="TBase">A base type whose <c>[JsonDerivedType]</c> attributes name the messages.</typeparam>
    /// <returns>This builder.</returns>
    /// <exception cref="InvalidOperationException"><typeparamref name="TBase"/> names no messages.</exception>
    public WebSocketActorEndpointBuilder WithJsonMessages<TBase>()
        where TBase : class
    {
        endpoint.UseJsonMessages(typeof(TBase));
        return this;
    }

    /// <summary>Changes the options for this endpoint alone.</summary>
    /// <param name="configure">Changes a copy of the options from <c>Actors:WebSockets</c>.</param>
    /// <returns>This builder.</returns>
    /// <exception cref="Microsoft.Extensions.Options.OptionsValidationException">One is out of range.</exception>
    public WebSocketActorEndpointBuilder WithOptions(Action<WebSocketActorOptions> configure)
    {
        ArgumentNullException.ThrowIfNull(configure);
        endpoint.Configure(configure);
        return this;
    }

    /// <inheritdoc />
    public void Add(Action<EndpointBuilder> convention) => route.Add(convention);

    /// <inheritdoc />
    public void Finally(Action<EndpointBuilder> finallyConvention) => route.Finally(finallyConvention);
}
