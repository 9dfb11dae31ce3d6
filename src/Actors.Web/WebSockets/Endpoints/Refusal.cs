using Microsoft.AspNetCore.Http;

namespace Actors.Web.WebSockets;

/// <summary>The <c>code</c> of a problem response to a handshake.</summary>
internal enum WebSocketRefusal
{
    UpgradeRequired,
    OriginNotAllowed,
    TooManyConnections,
    HandshakeRefused,
}

/// <summary>Why a socket is not opened. Without a status, the error has the one it would have on a route.</summary>
internal sealed record Refusal(ActorError Error, int? Status = null)
{
    public IResult ToResult(ActorProblems problems) =>
        Status is { } status ? ActorProblems.Create(status, Error.Code, Error.Message) : problems.For(Error);
}
