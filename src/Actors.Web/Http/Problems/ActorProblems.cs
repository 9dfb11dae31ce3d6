using System.Collections.Frozen;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Logging;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Actors.Web;

/// <summary>Turns errors into RFC 9457 problem details.</summary>
internal sealed partial class ActorProblems(IEnumerable<ErrorStatus> mapped, ILogger<ActorProblems> logger)
{
    readonly FrozenDictionary<Enum, int> statuses =
        mapped.Reverse().DistinctBy(entry => entry.Code).ToFrozenDictionary(entry => entry.Code, entry => entry.Status);

    public static IResult Create(int status, Enum code, string? detail) => new Problem(status, code, detail);

    /// <summary>The response to an error. What a 500 keeps from the client goes to the log.</summary>
    public IResult For(ActorError error) => Report(error);

    /// <summary>The same problem, for the body of a response that has already begun.</summary>
    public ProblemDetails DetailsFor(ActorError error) => Report(error).ToResult().ProblemDetails;

    public int StatusOf(ActorError error) => error.Code switch
    {
        var code when statuses.TryGetValue(code, out var status) => status,
        SystemError.InvalidKey => Status400BadRequest,
        SystemError.RequestTimeout => Status504GatewayTimeout,
        SystemError.MailboxFull or SystemError.StashFull or SystemError.TooManyActors or SystemError.ReceiverDown
            or SystemError.ShuttingDown or SystemError.AllRequestsFailed or ExitReason => Status503ServiceUnavailable,
        SystemError.StreamAborted or SystemError.StreamOverflow => Status503ServiceUnavailable,
        SystemError.NodeUnreachable => Status503ServiceUnavailable,
        SystemError.StoreUnavailable or SystemError.StateConflict => Status503ServiceUnavailable,
        SystemError => Status500InternalServerError,
        RequestError.TooManyStreams or RequestError.QueueFull => Status503ServiceUnavailable,
        RequestError.AuthenticationExpired => Status401Unauthorized,
        RequestError.NotAcceptable => Status406NotAcceptable,
        RequestError.NotFound => Status404NotFound,
        RequestError.BodyTooLarge => Status413PayloadTooLarge,
        RequestError.UnsupportedMediaType => Status415UnsupportedMediaType,
        _ => Status400BadRequest,
    };

    /// <summary>What a client may be told. The system's own messages name types, keys and exceptions.</summary>
    public string? DetailOf(ActorError error) => error.Code switch
    {
        SystemError.InvalidKey => error.Message,
        SystemError.RequestTimeout => "The actor did not answer in time.",
        SystemError.MailboxFull or SystemError.StashFull => "The actor has too many requests waiting.",
        SystemError.TooManyActors => "Too many actors are active.",
        SystemError.ShuttingDown => "The server is shutting down.",
        SystemError.NodeUnreachable => "The node that runs the actor cannot be reached.",
        SystemError.ReceiverDown or SystemError.StreamAborted or ExitReason => "The actor has stopped.",
        SystemError.StreamOverflow => "The client fell too far behind the stream.",
        SystemError.StoreUnavailable => "The actor's state could not be read or written.",
        SystemError.StateConflict => "The actor's state was changed elsewhere.",
        SystemError => null,
        _ => StatusOf(error) == Status500InternalServerError ? null : error.Message,
    };

    Problem Report(ActorError error)
    {
        var status = StatusOf(error);
        if (status == Status500InternalServerError)
        {
            LogFault(logger, error.Category, error.Code, error.Message, error.Cause);
        }

        return new(status, error.Code, DetailOf(error));
    }

    [LoggerMessage(1, LogLevel.Error, "A request was answered with status 500 for {Category}.{Code}: {Reason}")]
    static partial void LogFault(ILogger logger, string category, Enum code, string? reason, Exception? cause);

    // The details are made for each response, because an application's CustomizeProblemDetails writes to them.
    sealed class Problem(int status, Enum code, string? detail) : IResult, IStatusCodeHttpResult
    {
        public int? StatusCode => status;

        public Task ExecuteAsync(HttpContext httpContext)
        {
            if (status == Status503ServiceUnavailable)
            {
                httpContext.Response.Headers.RetryAfter = "1";
            }

            return ToResult().ExecuteAsync(httpContext);
        }

        public ProblemHttpResult ToResult() => TypedResults.Problem(new ProblemDetails
        {
            Status = status,
            Detail = detail,
            Extensions = { ["code"] = code.ToString(), ["category"] = code.GetType().Name },
        });
    }
}
