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
        Check(sample, measurement, method);
        var settings = new FitSettings { Screening = method, Explore = explore };
        return Run(new(sample, new(measurement, [], []), settings, key, map ?? BlockMap.Sequential, null));
    }

    /// <summary>The state before the first step, with every row at a random pattern.</summary>
    public static ScreeningState Init(
        Sample sample,
        MeasurementModel measurement,
        RandomKey key,
        ScreeningMethod method = ScreeningMethod.Gibbs
    )
    {
        Check(sample, measurement, method);
        var variational = method == ScreeningMethod.Variational;
        return new(
            measurement,
            new(Rows(sample, key), measurement, variational, key),
            variational ? VariationalSweeps : Sweeps,
            variational ? 1 : AveragedSweeps
        );
    }

    /// <summary>One iteration of Algorithm 3. <see cref="Run(Sample, MeasurementModel, RandomKey, ScreeningMethod, int, BlockMap)"/> takes three.</summary>
    public static ScreeningState Step(ScreeningState state, BlockMap? map = null) =>
        state with
        {
            Iteration = state.Iteration + 1,
            Chains = state.Chains.Iterate(
                state.Iteration + 1,
                state.Sweeps,
                state.AveragedSweeps,
                map ?? BlockMap.Sequential
            ),
        };

    /// <summary>One iteration, and what happened in it.</summary>
    public static Transition<ScreeningState, ScreeningStep> StepWithInfo(ScreeningState state, BlockMap? map = null)
    {
        var next = Step(state, map);
        return new(
            next,
            new(state.Chains.Patterns().Zip(next.Chains.Patterns()).Count(row => row.First != row.Second))
        );
    }

    /// <summary>This state and all that follow it, computed on demand and without end.</summary>
    public static IEnumerable<ScreeningState> States(ScreeningState first, BlockMap? map = null)
    {
        for (var state = first; ; state = Step(state, map))
        {
            yield return state;
        }
    }

    internal static ScreeningResult Run(FitContext context)
    {
        var variational = context.Settings.Screening == ScreeningMethod.Variational;
        var state = Init(
            context.Sample,
            context.Measurement,
            context.Key,
            variational ? ScreeningMethod.Variational : ScreeningMethod.Gibbs
        );
        while (state.Iteration < Iterations)
        {
            context.Report("screening", state.Iteration, Iterations);
            state = Step(state, context.Map);
        }

        var found = state.Chains.Patterns().ToHashSet();
        found.UnionWith(context.Settings.Explore > 0 ? Explore(context, variational) : []);
        return new([.. found.Select(context.Space.Nearest).Distinct().Order()], state.Items);
    }

    private static Responses Rows(Sample sample, RandomKey key) => sample.Thin(MostRows, key.Split(-1)).Rows;

    private static void Check(Sample sample, MeasurementModel measurement, ScreeningMethod method)
    {
        Require.That(
            method is ScreeningMethod.Gibbs or ScreeningMethod.Variational,
            nameof(method),
            "Must be Gibbs or Variational."
        );
        Require.InRange(sample.Rows.ItemCount, measurement.Q.ItemCount, measurement.Q.ItemCount);
    }

    // Exploration needs the opposite: many short iterations, whose noise shows patterns that the averages hide.
    private static IEnumerable<AttributePattern> Explore(FitContext context, bool variational)
    {
        var chains = new ScreeningChains(
            Rows(context.Sample, context.Key),
            context.Measurement,
            variational,
            context.Key.Split(-8)
        );
        var state = new ScreeningState(context.Measurement, chains, sweeps: 6, averagedSweeps: 3);
        while (state.Iteration < ExploringIterations)
        {
            context.Report("exploration", state.Iteration, ExploringIterations);
            state = Step(state, context.Map);
            if (state.Iteration % context.Settings.Explore == 0 || state.Iteration == ExploringIterations)
            {
                foreach (var pattern in state.Chains.Patterns())
                {
                    yield return pattern;
                }
            }
        }
    }
}
