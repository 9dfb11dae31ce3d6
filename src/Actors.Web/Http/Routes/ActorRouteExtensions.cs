using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Actors.Web;

/// <summary>Maps HTTP routes to actors.</summary>
public static class ActorRouteExtensions
{
    /// <summary>
    /// Makes a route group whose handlers return messages for <typeparamref name="TActor"/>. Each message is sent to
    /// the actor, whose reply is the response. Any other result passes through.
    /// </summary>
    /// <typeparam name="TActor">An actor added with <c>AddActor</c> or <c>AddKeyedActor</c>.</typeparam>
    /// <param name="endpoints">The application, or a group in it.</param>
    /// <param name="prefix">
    /// The start of the group's routes. Its <c>{key}</c> placeholder, or else its only one, is a keyed actor's key.
    /// </param>
    /// <param name="key">Takes the key from elsewhere in the request, such as the user's id. Null gets a 400.</param>
    /// <returns>An ordinary route group.</returns>
    /// <exception cref="InvalidOperationException">The actor or <c>AddWeb</c> has not been added.</exception>
    public static RouteGroupBuilder MapActor<TActor>(
        this IEndpointRouteBuilder endpoints,
        [StringSyntax("Route")] string prefix,
        Func<HttpContext, string?>? key = null)
        where TActor : Actor
    {
        ArgumentNullException.ThrowIfNull(endpoints);
        ArgumentNullException.ThrowIfNull(prefix);
        WebSetup.Require(endpoints.ServiceProvider);

        var pattern = RoutePatternFactory.Parse(prefix);
        var group = endpoints.MapGroup(pattern);
        new MappedActor(endpoints.ServiceProvider, typeof(TActor), pattern, key).ApplyTo(group);
        return group;
    }

    /// <summary>
    /// Sets how long a route of <see cref="MapActor"/>, or each in a group, waits for its actor before it answers
    /// 504, in place of <c>Actors:RequestTimeout</c>. The setting nearest to the route wins.
    /// </summary>
    /// <typeparam name="TBuilder">The type of the route or group.</typeparam>
    /// <param name="builder">The route or group.</param>
    /// <param name="timeout">Above zero, or <see cref="Timeout.InfiniteTimeSpan"/>.</param>
    /// <returns><paramref name="builder"/>, for chaining.</returns>
    public static TBuilder WithActorTimeout<TBuilder>(this TBuilder builder, TimeSpan timeout)
        where TBuilder : IEndpointConventionBuilder
    {
        if (timeout != Timeout.InfiniteTimeSpan)
        {
            ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(timeout, TimeSpan.Zero);
        }

        return builder.WithMetadata(new ActorTimeout(timeout));
    }
}
