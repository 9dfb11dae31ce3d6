namespace Actors;

/// <summary>What happens when an item comes for a consumer whose buffer is full.</summary>
public enum StreamOverflow
{
    /// <summary>The consumer gets what is buffered, and then <see cref="SystemError.StreamOverflow"/>.</summary>
    Fail,

    /// <summary>The oldest buffered item makes way.</summary>
    DropOldest,

    /// <summary>The new item is dropped.</summary>
    DropNewest,
}
