namespace Actors.Web.Sockets;

/// <summary>
/// What differs between a WebSocket and a TCP connection. One read and one write may be under way at a time, and
/// <see cref="Abort"/> may come from any thread. Whoever opened it disposes it.
/// </summary>
internal abstract class Transport : IDisposable
{
    /// <summary>Posts whole messages until the peer closes, breaks a limit or is lost, and says which.</summary>
    public abstract Task<Closure> ReadAsync(ReceiveQueue queue);

    /// <summary>
    /// Throws away what comes before the peer's close. Leaving it unread would reset the connection, and the peer
    /// might never see what was sent last.
    /// </summary>
    public abstract Task SkipToCloseAsync();

    /// <summary>Waits while the peer is behind, and throws if it is gone.</summary>
    public abstract ValueTask WriteAsync(Frame frame);

    /// <summary>Tells the peer that nothing follows.</summary>
    public abstract Task CloseOutputAsync(Closure how);

    /// <summary>Makes sure that the reader fails too, and so reports the lost connection.</summary>
    public virtual void OnWriteFailed()
    {
    }

    /// <summary>Once reading and writing are over, waits for what a server still holds for the peer.</summary>
    public virtual ValueTask DrainAsync() => default;

    /// <summary>Cuts the connection, which ends whatever waits on it.</summary>
    public abstract void Abort();

    public virtual void Dispose()
    {
    }
}
