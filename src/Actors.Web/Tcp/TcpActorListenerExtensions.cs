using System.Diagnostics.CodeAnalysis;
using Actors.Extensibility;
using Actors.Web.Tcp;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;

namespace Actors.Web;

/// <summary>Serves a Kestrel listener's connections with actors.</summary>
public static class TcpActorListenerExtensions
{
    /// <summary>Gives each connection its own actor, in place of HTTP. For TLS, call <c>UseHttps</c> first.</summary>
    /// <typeparam name="TActor">The actor. It needs no registration, and gets constructor injection.</typeparam>
    /// <param name="listener">The options of one of Kestrel's listeners.</param>
    /// <param name="framing">How bytes are cut into messages, until the actor says otherwise.</param>
    /// <param name="configure">Changes a copy of the options from <c>Actors:Tcp</c>.</param>
    /// <returns><paramref name="listener"/>.</returns>
    /// <exception cref="Microsoft.Extensions.Options.OptionsValidationException">An option is out of range.</exception>
    public static IConnectionBuilder UseTcpActor<
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicConstructors)] TActor>(
        this IConnectionBuilder listener, TcpFraming framing, Action<TcpActorOptions>? configure = null)
        where TActor : TcpActor
    {
        ArgumentNullException.ThrowIfNull(listener);
        ArgumentNullException.ThrowIfNull(framing);
        WebSetup.Require(listener.ApplicationServices);

        var services = listener.ApplicationServices.GetRequiredService<TcpServices>();
        var options = services.Defaults.Options.Clone();
        configure?.Invoke(options);
        options.Check(new()).ThrowIfAny(typeof(TcpActorOptions));
        var handler = new TcpConnectionHandler(
            services,
            services.Defaults with { Options = options },
            framing,
            opening => ActorSeams.Spawn<TActor>(services.System, opening, Supervision.Stop));
        return listener.Run(handler.OnConnectedAsync);
    }
}
