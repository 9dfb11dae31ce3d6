namespace Actors.Web;

/// <summary>What happens when a peer falls more than a send buffer behind.</summary>
public enum SendBufferFullMode
{
    /// <summary>The socket is closed with status 1008, so the peer never sees a gap.</summary>
    Close,

    /// <summary>The oldest waiting messages are dropped, for feeds in which only the latest matter.</summary>
    DropOldest,
}
