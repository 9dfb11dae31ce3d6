namespace Actors.Tests;

/// <summary>For tests that weigh the heap, which other tests would disturb.</summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class Alone;
