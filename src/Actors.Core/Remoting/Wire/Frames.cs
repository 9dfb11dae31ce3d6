namespace Actors;

/// <summary>
/// A batch is its number in eight bytes, and then a run of frames: a length in four bytes, a kind, and the kind's
/// fields. Numbers are little-endian. A reader skips a kind that it does not know, and any fields after those that it
/// does, so later versions can add both.
/// </summary>
internal enum FrameKind : byte
{
    /// <summary>
    /// Receiver, sender, trace, <see cref="MessageTerms"/>, number, milliseconds left, credit, value.
    /// </summary>
    Message = 1,

    /// <summary>Number, value.</summary>
    Reply,

    /// <summary>Number, error. It also ends a stream.</summary>
    Failure,

    /// <summary>Number.</summary>
    Cancel,

    /// <summary>Group, sender, trace, value.</summary>
    Publication,

    /// <summary>The receiver of a message that had to be passed on.</summary>
    Moved,

    /// <summary>Number, value.</summary>
    Item,

    /// <summary>Number, count of items taken.</summary>
    Credit,

    /// <summary>Number of a stream that has run to its last item.</summary>
    Complete,
}

[Flags]
internal enum MessageTerms : byte
{
    None = 0,
    Counted = 1,
    Request = 2,
    NeedsNoReply = 4,
    CarriesPromise = 8,
    OutlastsShutdown = 16,
}

internal enum HandleKind : byte
{
    None,

    /// <summary>Type, key.</summary>
    Hosted,

    /// <summary>Number of a spawned actor on the node that writes.</summary>
    Writers,

    /// <summary>Number of a spawned actor on the node that reads.</summary>
    Readers,

    /// <summary>Node, number.</summary>
    Others,
}
