using Actors.Web.WebSockets;
using Microsoft.AspNetCore.Http;

namespace Actors.Web;

/// <summary>A client's request to open a socket, which its actor may refuse or choose a subprotocol for.</summary>
public sealed class WebSocketHandshake
{
    volatile bool decided;

    internal WebSocketHandshake(IReadOnlyList<string> requestedSubProtocols) =>
        RequestedSubProtocols = requestedSubProtocols;

    /// <summary>The subprotocols that the client offers, in its order of preference.</summary>
    public IReadOnlyList<string> RequestedSubProtocols { get; }

    /// <summary>The chosen one of <see cref="RequestedSubProtocols"/>. The default, null, chooses none.</summary>
    /// <exception cref="ArgumentException">The client did not offer the value.</exception>
    public string? SubProtocol
    {
        get;
        set
        {
            ThrowIfDecided();
            field = value is null || RequestedSubProtocols.Contains(value)
                ? value
                : throw new ArgumentException($"The client did not offer the subprotocol '{value}'.", nameof(value));
        }
    }

    internal Refusal? Refusal { get; private set; }

    /// <summary>Answers with an HTTP error instead of opening the socket.</summary>
    /// <param name="status">The status code, from 400 to 599.</param>
    public void Refuse(int status)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(status, StatusCodes.Status400BadRequest);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(status, 599);
        ThrowIfDecided();
        Refusal = new(new(WebSocketRefusal.HandshakeRefused, "The endpoint refused to open this WebSocket."), status);
    }

    /// <summary>Answers with the problem response that a route would give, instead of opening the socket.</summary>
    /// <param name="error">The error, whose code decides the status.</param>
    public void Refuse(ActorError error)
    {
        ArgumentNullException.ThrowIfNull(error);
        ThrowIfDecided();
        Refusal = new(error);
    }

    internal bool IsDecided => decided;

    internal void MarkDecided() => decided = true;

    void ThrowIfDecided()
    {
        if (decided)
        {
            throw new InvalidOperationException("The handshake ended when OnHandshakeAsync did. Use Socket.Close.");
        }
    }
}
