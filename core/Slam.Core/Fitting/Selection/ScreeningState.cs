namespace Slam.Core;

/// <summary>Where screening stands: all that its next step depends on. Immutable; equal by content.</summary>
public sealed record ScreeningState
{
    internal ScreeningState(MeasurementModel measurement, ScreeningChains chains, int sweeps, int averagedSweeps) =>
        (Measurement, Chains, Sweeps, AveragedSweeps) = (measurement, chains, sweeps, averagedSweeps);

    /// <summary>The test.</summary>
    public MeasurementModel Measurement { get; }

    /// <summary>The number of steps taken.</summary>
    public int Iteration { get; internal init; }

    /// <summary>The distinct patterns that the rows are estimated to have, in order.</summary>
    public ValueList<AttributePattern> Patterns => [.. Chains.Patterns().Distinct().Order()];

    /// <summary>Item parameters that rise from screening's θ⁻ to its θ⁺.</summary>
    public ItemParameters Items
    {
        get
        {
            var theta = new double[Measurement.SlotCount];
            for (var j = 0; j < Measurement.Q.ItemCount; j++)
            {
                var (low, high) = Chains.Range(j);
                ItemStart.Write(Measurement, j, low, high, theta, new(j));
            }

            return new(Measurement, theta);
        }
    }

    internal ScreeningChains Chains { get; init; }

    internal int Sweeps { get; }

    /// <summary>How many of an iteration's last sweeps enter the running averages.</summary>
    internal int AveragedSweeps { get; }
}

/// <summary>What happened in one step of screening.</summary>
/// <param name="ChangedRows">The number of distinct rows whose estimated pattern changed.</param>
public sealed record ScreeningStep(int ChangedRows);
