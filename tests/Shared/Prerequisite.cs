namespace Actors.Tests;

/// <summary>A program that some tests start, and that a developer's machine may lack.</summary>
internal static class Prerequisite
{
    /// <summary>What was found. Where that is nothing the test is skipped, or fails under CI=true.</summary>
    public static T Require<T>(T found, string missing)
        where T : class
    {
        Assert.SkipWhen(found is null && Environment.GetEnvironmentVariable("CI") != "true", missing);
        return found ?? throw new InvalidOperationException(missing);
    }
}
