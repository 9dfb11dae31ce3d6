using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Metadata;

namespace Actors.Web;

/// <summary>Turns the framework's bare refusals of a request into problems that say why.</summary>
internal sealed class StrictRequests(ActorProblems problems)
{
    public RequestDelegate Wrap(Endpoint endpoint, RequestDelegate handler)
    {
        var bindsJson = BindsJson(endpoint.Metadata);
        return context => InvokeAsync(context, handler, bindsJson);
    }

    // A handler that reads the body for itself gets the bytes as they came.
    static bool BindsJson(EndpointMetadataCollection metadata) =>
        metadata.GetOrderedMetadata<IAcceptsMetadata>().Any(accepts =>
            accepts.ContentTypes.Contains("application/json")
            && metadata.GetOrderedMetadata<IParameterBindingMetadata>()
                .Any(parameter => parameter.ParameterInfo.ParameterType == accepts.RequestType));

    async Task InvokeAsync(HttpContext context, RequestDelegate handler, bool bindsJson)
    {
        var response = context.Response;
        ActorError? error;
        try
        {
            if (bindsJson)
            {
                await JsonCharset.NormalizeAsync(context.Request);
            }

            await handler(context);

            // Routing and binding report these two by status alone, even when told to throw.
            error = response.StatusCode is 413 or 415 && !response.HasStarted && response.ContentType is null
                ? BindingErrors.ForStatus(context, response.StatusCode)
                : null;
        }
        catch (BadHttpRequestException refusal) when (refusal.StatusCode is 400 or 413 or 415 && !response.HasStarted)
        {
            error = BindingErrors.For(context, refusal);
        }
        catch (NotSupportedException failure) when (bindsJson && !response.HasStarted && JsonErrors.LacksType(failure))
        {
            error = JsonErrors.MissingType;
        }

        if (error is not null)
        {
            await problems.For(error).ExecuteAsync(context);
        }
    }
}
