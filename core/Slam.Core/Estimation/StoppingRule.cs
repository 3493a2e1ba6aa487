namespace Slam.Core;

/// <summary>Why an estimator stopped.</summary>
public enum StopReason
{
    /// <summary>No parameter moved by as much as the tolerance.</summary>
    Converged,

    /// <summary>The iteration limit came first.</summary>
    IterationLimit,
}

/// <summary>Stop when one step moves no probability or proportion by the tolerance, or after too many steps.</summary>
public sealed record StoppingRule
{
    /// <summary>A tolerance of 1e-5 and at most 5,000 steps.</summary>
    public static StoppingRule Default { get; } = new();

    /// <summary>The largest move of a parameter that counts as standing still; positive.</summary>
    public double Tolerance
    {
        get;
        init => field = Require.Number(value, value > 0, "positive", nameof(Tolerance));
    } = 1e-5;

    /// <summary>The most steps in one run; at least 1.</summary>
    public int MaxIterations
    {
        get;
        init => field = Require.InRange(value, 1, int.MaxValue, nameof(MaxIterations));
    } = 5000;

    /// <summary>This rule with another tolerance.</summary>
    public StoppingRule WithTolerance(double tolerance) => this with { Tolerance = tolerance };

    /// <summary>This rule with another iteration limit.</summary>
    public StoppingRule WithMaxIterations(int maxIterations) => this with { MaxIterations = maxIterations };
}
