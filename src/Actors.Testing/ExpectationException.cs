namespace Actors.Testing;

/// <summary>The actors did not do what a test expected. The message lists the mail that was pending.</summary>
public sealed class ExpectationException : Exception
{
    internal ExpectationException(string message, int? seed = null, Exception? cause = null)
        : base(message, cause) => Seed = seed;

    /// <summary>The seed that replays the failure, if the system had one.</summary>
    public int? Seed { get; }
}
