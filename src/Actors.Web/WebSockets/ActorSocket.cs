using System.Net.WebSockets;
using System.Runtime.InteropServices;
using System.Text;
using Actors.Extensibility;
using Actors.Web.Sockets;
using Actors.Web.WebSockets;

namespace Actors.Web;

/// <summary>
/// An actor's side of its WebSocket. Nothing here blocks, and all of it is safe on any thread. Messages reach the peer
/// in the order of the calls; those sent once the socket is closing are ignored.
/// </summary>
public sealed class ActorSocket
{
    const int MaxDescriptionBytes = 123;

    readonly SocketConnection connection;
    readonly MessageCodec codec;

    internal ActorSocket(SocketConnection connection, MessageCodec codec, string? subProtocol)
    {
        this.connection = connection;
        this.codec = codec;
        SubProtocol = subProtocol;
    }

    /// <summary>The subprotocol chosen in the handshake, if any.</summary>
    public string? SubProtocol { get; }

    /// <summary>Why the socket ended. Null while it is open, and when its actor ended first.</summary>
    public SocketCloseReason? CloseReason => connection.Closure?.Reason.Code as SocketCloseReason?;

    /// <summary>The status given by the side that closed first. Null while open, and for a lost connection.</summary>
    public WebSocketCloseStatus? CloseStatus => connection.Closure?.Status;

    /// <summary>The description that came with <see cref="CloseStatus"/>, if any.</summary>
    public string? CloseDescription => connection.Closure?.Description;

    internal SocketConnection Connection => connection;

    /// <summary>Sends a text message. A string published to a group is encoded once for all members.</summary>
    /// <param name="text">The message.</param>
    public void SendText(string text) => connection.Send(Text(text));

    /// <summary>Sends a binary message. An array published to a group is copied once for all members.</summary>
    /// <param name="data">The message. It is copied, so the caller may reuse the memory.</param>
    public void SendBinary(ReadOnlyMemory<byte> data) => connection.Send(Binary(data));

    /// <summary>
    /// Sends a value as JSON text, written with the application's HTTP JSON options. A value published to a group is
    /// serialized once for all members.
    /// </summary>
    /// <param name="value">The message. One of the endpoint's JSON messages is written with its <c>type</c>.</param>
    public void SendJson(object value) => connection.Send(Json(value));

    /// <summary>Sends each item of a stream as a text message, at the peer's pace.</summary>
    /// <param name="source">The items. They never overflow the send buffer, and closing cancels the source.</param>
    /// <param name="cancellationToken">Ends the stream with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>True at the source's end, or false if the socket's came first.</returns>
    public Task<bool> PipeTextAsync(IAsyncEnumerable<string> source, CancellationToken cancellationToken = default) =>
        PipeAsync(source, Text, cancellationToken);

    /// <summary>Sends each item of a stream as a binary message, at the peer's pace.</summary>
    /// <inheritdoc cref="PipeTextAsync"/>
    public Task<bool> PipeBinaryAsync(
        IAsyncEnumerable<ReadOnlyMemory<byte>> source, CancellationToken cancellationToken = default) =>
        PipeAsync(source, Binary, cancellationToken);

    /// <summary>Sends each item of a stream as <see cref="SendJson"/> would, at the peer's pace.</summary>
    /// <inheritdoc cref="PipeTextAsync"/>
    public Task<bool> PipeJsonAsync<T>(IAsyncEnumerable<T> source, CancellationToken cancellationToken = default)
        where T : notnull => PipeAsync(source, item => Json(item), cancellationToken);

    /// <summary>Closes after what has been sent so far. An accepted socket's actor stops after its handler.</summary>
    /// <param name="status">1000 to 1003, 1007 to 1011, or one of the application's own from 3000 to 4999.</param>
    /// <param name="description">A reason for the peer, of at most 123 bytes in UTF-8.</param>
    public void Close(WebSocketCloseStatus status = WebSocketCloseStatus.NormalClosure, string? description = null)
    {
        if ((int)status is not ((>= 1000 and <= 1003) or (>= 1007 and <= 1011) or (>= 3000 and <= 4999)))
        {
            throw new ArgumentOutOfRangeException(
                nameof(status), status, "A close status is 1000 to 1003, 1007 to 1011, or 3000 to 4999.");
        }

        if (description is not null && Encoding.UTF8.GetByteCount(description) > MaxDescriptionBytes)
        {
            throw new ArgumentException(
                $"A close description holds at most {MaxDescriptionBytes} bytes of UTF-8.", nameof(description));
        }

        connection.Close(Closure.ByActor(status, description));
    }

    static Frame Text(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        var payload = ActorSeams.OncePerPublication(text, Encoding.UTF8, static (s, utf8) => utf8.GetBytes((string)s));
        return new(FrameKind.Text, payload);
    }

    static Frame Binary(ReadOnlyMemory<byte> data)
    {
        var payload = MemoryMarshal.TryGetArray(data, out var segment) && segment.Array is { } array
            ? ActorSeams.OncePerPublication(
                array,
                (segment.Offset, segment.Count),
                static (bytes, part) => ((byte[])bytes).AsSpan(part.Offset, part.Count).ToArray())
            : data.ToArray();
        return new(FrameKind.Binary, payload);
    }

    Frame Json(object value)
    {
        ArgumentNullException.ThrowIfNull(value);
        var payload = ActorSeams.OncePerPublication(value, codec, static (message, json) => json.Serialize(message));
        return new(FrameKind.Text, payload);
    }

    Task<bool> PipeAsync<T>(IAsyncEnumerable<T> source, Func<T, Frame> encode, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(source);
        return StreamPump.RunAsync(connection, source, encode, cancellationToken);
    }
}
