namespace Actors;

/// <summary>Where a cell stands in its actor's life.</summary>
internal enum Phase : byte
{
    /// <summary>There is no instance. A message starts one.</summary>
    Dormant,

    /// <summary>An instance is to start, message or not.</summary>
    Due,

    /// <summary>The constructor or the start hook runs.</summary>
    Starting,

    Active,

    /// <summary>The instance is to stop or restart as soon as its handler is done.</summary>
    Leaving,

    /// <summary>The children are being stopped, or the stop hook runs.</summary>
    Stopping,

    /// <summary>The mailbox is closed for good.</summary>
    Dead,
}
