namespace Benchmarks;

/// <summary>One figure that a workload reports, and how it is set against the best of the baselines.</summary>
internal sealed record Metric(string Unit, Comparison Comparison);

internal enum Comparison
{
    None,

    /// <summary>As a ratio. The best baseline is the highest.</summary>
    Rate,

    /// <summary>As a ratio. The best baseline is the lowest.</summary>
    Cost,

    /// <summary>As a difference from the lowest.</summary>
    Overhead,
}

/// <param name="Name">Selects it on the command line, whole or by its beginning.</param>
/// <param name="Title">What is measured.</param>
/// <param name="Metrics">What each value of a measurement is.</param>
/// <param name="Contenders">The first is the one that the ratios are about.</param>
/// <param name="Baselines">The contenders whose best figure it is set against.</param>
/// <param name="MeasureAsync">Warms up, measures and checks one contender. It runs in a process of its own.</param>
internal sealed record Workload(
    string Name,
    string Title,
    Metric[] Metrics,
    string[] Contenders,
    string[] Baselines,
    Func<string, Task<double[]>> MeasureAsync)
{
    public const string Ours = "Actors.Web";

    public int Rounds { get; private init; } = 5;

    /// <summary>For a ratio that five rounds cannot tell from its target.</summary>
    public Workload WithMoreRounds() => this with { Rounds = 15 };
}
