namespace Actors;

/// <summary>What brought a failure about, which tells whether a restart would only repeat it.</summary>
internal enum Blame
{
    /// <summary>The constructor or a start hook.</summary>
    Start,

    /// <summary>The handler of a message, which is not tried again.</summary>
    Message,

    /// <summary>Interleaved work or a callback.</summary>
    Background,
}
