namespace Slam.Core;

/// <summary>What screening proposes.</summary>
/// <param name="Patterns">The distinct estimated patterns, in order.</param>
/// <param name="Items">Item parameters that rise from screening's θ⁻ to its θ⁺, as a start for estimation.</param>
public sealed record ScreeningResult(ValueList<AttributePattern> Patterns, ItemParameters Items);

/// <summary>
/// Section 4.2 of the paper: estimates each person's pattern under the two-parameter model, whatever the items'
/// own models, so that at most N candidates stand in for 2^K.
/// </summary>
public static class Screening
{
    // Screening takes every attribute to be held by half of the persons, and each further iteration bends θ to make that
    // true. So a few iterations with well-averaged draws keep more true patterns than a run to convergence.
    private const int Iterations = 3;
    private const int Sweeps = 50;
    private const int AveragedSweeps = 40;
    private const int VariationalSweeps = 10;
    private const int ExploringIterations = 30;

    // The paper keeps the candidates "at the order of N". This many rows show every pattern with a share of 0.1%.
    private const int MostRows = 20_000;

    /// <summary>Screens a sample.</summary>
    /// <param name="sample">The data. Beyond 20,000 distinct rows, a random part of that size is screened.</param>
    /// <param name="measurement">The test.</param>
    /// <param name="key">The randomness.</param>
    /// <param name="method">Algorithm 3, or its variational variant.</param>
    /// <param name="explore">M: also keep the patterns of every M-th iteration; 0 keeps only the last.</param>
    /// <param name="map">How blocks of persons are run.</param>
    public static ScreeningResult Run(
        Sample sample,
        MeasurementModel measurement,
        RandomKey key,
        ScreeningMethod method = ScreeningMethod.Gibbs,
        int explore = 0,
        BlockMap? map = null
    )
    {
        Require.That(
            method is ScreeningMethod.Gibbs or ScreeningMethod.Variational,
            nameof(method),
            "Must be Gibbs or Variational."
        );
        Require.InRange(sample.Rows.ItemCount, measurement.Q.ItemCount, measurement.Q.ItemCount);
        var settings = new FitSettings { Screening = method, Explore = explore };
        return Run(new(sample, new(measurement, [], []), settings, key, map ?? BlockMap.Sequential, null));
    }

    internal static ScreeningResult Run(FitContext context)
    {
        var (measurement, settings) = (context.Measurement, context.Settings);
        var rows = context.Sample.Thin(MostRows, context.Key.Split(-1)).Rows;
        var variational = settings.Screening == ScreeningMethod.Variational;
        var chains = new ScreeningChains(rows, measurement, variational, context.Key);
        for (var t = 1; t <= Iterations; t++)
        {
            context.Report("screening", t - 1, Iterations);
            chains.Iterate(t, variational ? VariationalSweeps : Sweeps, variational ? 1 : AveragedSweeps, context.Map);
        }

        var found = chains.Patterns().ToHashSet();
        if (settings.Explore > 0)
        {
            found.UnionWith(Explore(context, new(rows, measurement, variational, context.Key.Split(-8))));
        }

        var theta = new double[measurement.TotalGroups];
        for (var j = 0; j < rows.ItemCount; j++)
        {
            var (low, high) = chains.Range(j);
            measurement.Models[j].Start(low, high, measurement.Slice(theta, j));
        }

        return new([.. found.Select(context.Space.Nearest).Distinct().Order()], new(measurement, theta));
    }

    // Exploration needs the opposite: many short iterations, whose noise shows patterns that the averages hide.
    private static IEnumerable<AttributePattern> Explore(FitContext context, ScreeningChains chains)
    {
        for (var t = 1; t <= ExploringIterations; t++)
        {
            context.Report("exploration", t - 1, ExploringIterations);
            chains.Iterate(t, sweeps: 6, averaged: 3, context.Map);
            if (t % context.Settings.Explore == 0 || t == ExploringIterations)
            {
                foreach (var pattern in chains.Patterns())
                {
                    yield return pattern;
                }
            }
        }
    }
}
