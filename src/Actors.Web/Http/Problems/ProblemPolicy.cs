using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Matching;

namespace Actors.Web;

/// <summary>Puts a <see cref="ProblemBoundary"/> around each endpoint while the route table is built.</summary>
/// <remarks>
/// Middleware added by a library runs outside the application's own, so the developer exception page or an exception
/// handler would catch an error first and log it as a crash. Routing is the one place that reaches every endpoint,
/// controllers too, from the inside.
/// </remarks>
internal sealed class ProblemPolicy(ActorProblems problems, StrictRequests? strict = null)
    : MatcherPolicy, INodeBuilderPolicy
{
    // Last, so as to see the endpoint with which an earlier policy refuses a content type.
    public override int Order => int.MaxValue;

    public bool AppliesToEndpoints(IReadOnlyList<Endpoint> endpoints) => endpoints.Count > 0;

    public IReadOnlyList<PolicyNodeEdge> GetEdges(IReadOnlyList<Endpoint> endpoints) =>
        [new PolicyNodeEdge(this, [.. endpoints.Select(Wrap)])];

    public PolicyJumpTable BuildJumpTable(int exitDestination, IReadOnlyList<PolicyJumpTableEdge> edges) =>
        new OneWay(edges[0].Destination);

    Endpoint Wrap(Endpoint endpoint)
    {
        // A dynamic endpoint only stands in for the one that another policy picks for each request.
        if (endpoint.RequestDelegate is not { } handler || ContainsDynamicEndpoints([endpoint])
            || endpoint.Metadata.Contains(new AnswersItsOwnErrors(handler)))
        {
            return endpoint;
        }

        RequestDelegate wrapped = new ProblemBoundary(strict?.Wrap(endpoint, handler) ?? handler, problems).InvokeAsync;
        return endpoint is RouteEndpoint route
            ? new RouteEndpoint(wrapped, route.RoutePattern, route.Order, route.Metadata, route.DisplayName)
            : new Endpoint(wrapped, endpoint.Metadata, endpoint.DisplayName);
    }

    sealed class OneWay(int destination) : PolicyJumpTable
    {
        public override int GetDestination(HttpContext httpContext) => destination;
    }
}
