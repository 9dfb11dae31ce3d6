using Microsoft.AspNetCore.Http;

namespace Actors.Web;

/// <summary>Answers with a problem when an <see cref="ActorException"/> escapes an endpoint.</summary>
internal sealed class ProblemBoundary(RequestDelegate endpoint, ActorProblems problems)
{
    public Task InvokeAsync(HttpContext context)
    {
        Task running;
        try
        {
            running = endpoint(context);
        }
        catch (ActorException exception)
        {
            running = Task.FromException(exception);
        }

        return running.IsCompletedSuccessfully ? running : FinishAsync(context, running);
    }

    async Task FinishAsync(HttpContext context, Task running)
    {
        try
        {
            await running;
        }
        catch (ActorException exception) when (!context.Response.HasStarted)
        {
            // Headers that middleware has set stay. A length would be that of the body which never came.
            context.Response.ContentLength = null;
            await problems.For(exception.Error).ExecuteAsync(context);
        }
    }
}
