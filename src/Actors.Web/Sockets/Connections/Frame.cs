namespace Actors.Web.Sockets;

internal enum FrameKind
{
    Binary,
    Text,
    Close,
}

/// <summary>An outgoing message. Its payload never changes, so the sockets of a group can share one.</summary>
internal readonly record struct Frame(FrameKind Kind, byte[] Payload)
{
    // About an array's header and a slot in the queue: without them, empty messages could pile up for ever.
    const int Overhead = 40;

    public static Frame Close => new(FrameKind.Close, []);

    /// <summary>For a stream's item that has to wait: true when its write begins, false if it lost its place.</summary>
    public TaskCompletionSource<bool>? Turn { get; init; }

    /// <summary>What the frame takes of the send buffer. A stream has only one item waiting, which is free.</summary>
    public long Cost => Turn is null ? (long)Payload.Length + Overhead : 0;
}
