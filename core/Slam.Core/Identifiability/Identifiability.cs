namespace Slam.Core;

/// <summary>
/// Decides what the responses can reveal about a pattern set, by the theory of section 3 of the paper. Results depend
/// on the arguments alone: budgets count steps, not time.
/// </summary>
public static class Identifiability
{
    /// <summary>The steps that each search may take unless told otherwise.</summary>
    public const int DefaultSteps = 30_000_000;

    internal const int FewSteps = 300_000;

    /// <summary>
    /// The small budget with which every fit checks its selected set. Multi-parameter items get more, because only with
    /// them does the conclusion rest on the long search for A*.
    /// </summary>
    public static int QuickSteps(MeasurementModel measurement) =>
        measurement.Models.All(model => model.IsTwoParameter) ? FewSteps : 2_000_000;

    /// <summary>
    /// Every condition's verdict on a pattern set, and the conclusion. Order and repeats do not matter.
    /// </summary>
    /// <param name="measurement">Q and the item models.</param>
    /// <param name="patterns">The patterns that exist.</param>
    /// <param name="steps">The budget of each search; one that runs out answers <see cref="Verdict.Unknown"/>.</param>
    public static IdentifiabilityReport Check(
        MeasurementModel measurement,
        IEnumerable<AttributePattern> patterns,
        int steps = DefaultSteps
    ) => Run(measurement, PatternColumns.Checked(measurement, patterns), Checked(steps), steps);

    /// <summary>The same for all 2^K patterns, answered from the structure of Q without listing them.</summary>
    public static IdentifiabilityReport CheckAll(MeasurementModel measurement, int steps = DefaultSteps) =>
        Run(measurement, null, Checked(steps), steps);

    /// <summary>
    /// The check under a hierarchy, whose excluded patterns are no rivals, and for persons who answer only some items.
    /// </summary>
    /// <param name="measurement">Q and the item models.</param>
    /// <param name="hierarchy">The prerequisites that are assumed; there may be none.</param>
    /// <param name="patterns">The patterns that exist; by default all that the hierarchy allows.</param>
    /// <param name="booklets">The rows of Q that each kind of person answers; by default all.</param>
    /// <param name="steps">The budget of each search.</param>
    public static IdentifiabilityReport CheckUnder(
        MeasurementModel measurement,
        IEnumerable<Prerequisite> hierarchy,
        IEnumerable<AttributePattern>? patterns = null,
        IEnumerable<int[]>? booklets = null,
        int steps = DefaultSteps
    )
    {
        var (order, set) = Under(measurement, hierarchy, patterns);
        return booklets is null
            ? Run(measurement, set, Checked(steps), steps, order)
            : EstimateCheck.Run(
                measurement,
                set ?? order.AllowedPatterns(),
                new([], order.Edges),
                Booklets.From(measurement.Q, booklets),
                Checked(steps),
                null
            );
    }

    /// <summary>
    /// The exact rank of the Jacobian at almost all values of the parameters, with one share for each class. Where it is full they
    /// are locally identified, and where it is not they are not identifiable. It is not available above 500 parameters.
    /// </summary>
    /// <param name="measurement">Q and the item models.</param>
    /// <param name="patterns">The patterns that exist.</param>
    /// <param name="booklets">The rows of Q that each kind of person answers; by default all.</param>
    public static Reported<LocalRank> Rank(
        MeasurementModel measurement,
        IEnumerable<AttributePattern> patterns,
        IEnumerable<int[]>? booklets = null
    ) =>
        LocalRank.Of(
            RandomValues.Of(measurement, PatternColumns.Checked(measurement, patterns)),
            booklets is null ? Booklets.Of(measurement.Q, null) : Booklets.From(measurement.Q, booklets)
        );

    /// <summary>
    /// A short list of items whose addition makes conditions A, B and C hold, confirmed by checking again.
    /// </summary>
    public static Advice Advise(
        MeasurementModel measurement,
        IEnumerable<AttributePattern> patterns,
        int steps = DefaultSteps
    ) => AdviceFor(measurement, PatternColumns.Checked(measurement, patterns), Checked(steps));

    /// <summary>The same for all patterns. Under DINA and DINO it aims at their weaker, exact conditions.</summary>
    public static Advice AdviseAll(MeasurementModel measurement, int steps = DefaultSteps) =>
        AdviceFor(measurement, null, Checked(steps));

    /// <summary>The same under a hierarchy, for these patterns or for all that it allows.</summary>
    public static Advice AdviseUnder(
        MeasurementModel measurement,
        IEnumerable<Prerequisite> hierarchy,
        IEnumerable<AttributePattern>? patterns = null,
        int steps = DefaultSteps
    )
    {
        var (order, set) = Under(measurement, hierarchy, patterns);
        return AdviceFor(measurement, set, Checked(steps), order);
    }

    internal static int Checked(int steps) => Require.InRange(steps, 0, int.MaxValue);

    /// <summary>Null stands for all patterns, or all that the hierarchy allows.</summary>
    internal static IdentifiabilityReport Run(
        MeasurementModel measurement,
        ValueList<AttributePattern>? patterns,
        int steps,
        int genericSteps,
        Prerequisites? hierarchy = null
    )
    {
        ArgumentNullException.ThrowIfNull(measurement);
        var test = new TestStructure(measurement)
        {
            Booklets = measurement.Q.Steps.Exist ? Booklets.Of(measurement.Q, null) : null,
            Allowed = new([], hierarchy?.Edges ?? []),
        };
        if (patterns is null && hierarchy is { Edges.Count: > 0 })
        {
            // Without the long searches only the exact conditions are wanted, and they need no list.
            patterns = hierarchy.Patterns(
                genericSteps == 0 && test is { HasOneGate: true, Booklets: null }
                    ? 0
                    : AllPatternsCheck.Listable(test.Q, steps)
            );
            if (patterns is null)
            {
                return HierarchyCheck.Unlisted(test, hierarchy);
            }
        }

        var report = IsEverything(test.Q, patterns)
            ? AllPatternsCheck.Run(test, steps, genericSteps)
            : ListedCheck.Run(new(test, patterns!), steps, genericSteps);
        return RankCheck.Settle(report, () =>
            genericSteps == 0 || (patterns is null && Math.Pow(2, test.Q.AttributeCount) > LocalRank.MostParameters)
                ? null
                : new(test, patterns ?? PatternColumns.Everything(test.Q.AttributeCount))
        );
    }

    internal static bool IsEverything(QMatrix q, ValueList<AttributePattern>? patterns) =>
        patterns is null || patterns.Count == Math.Pow(2, q.AttributeCount);

    private static (Prerequisites Order, ValueList<AttributePattern>? Set) Under(
        MeasurementModel measurement,
        IEnumerable<Prerequisite> hierarchy,
        IEnumerable<AttributePattern>? patterns
    )
    {
        ArgumentNullException.ThrowIfNull(measurement);
        var (order, set) = (
            Prerequisites.From(measurement.Q.AttributeCount, hierarchy),
            patterns is null ? null : PatternColumns.Checked(measurement, patterns)
        );
        var stray = set?.FirstOrDefault(pattern => !order.Allows(pattern));
        Refusal.Unless(
            stray is null,
            nameof(patterns),
            $"The pattern {stray} breaks the hierarchy. Leave out the pattern, or the prerequisite that it breaks."
        );
        return (order, set);
    }

    // Under partial credit the conditions must hold on the first steps, so the items are sought for those.
    private static Advice AdviceFor(
        MeasurementModel whole,
        ValueList<AttributePattern>? patterns,
        int budget,
        Prerequisites? hierarchy = null
    )
    {
        var (q, steps) = (whole.Q, whole.Q.Steps);
        if (!steps.Exist)
        {
            return new Adviser(whole, patterns, budget, hierarchy).Run();
        }

        var firsts = MeasurementModel.FromModels(q.FirstSteps(), whole.Models.Where((_, row) => !steps.IsLater(row)));
        var (items, added, _) = new Adviser(
            firsts.WithMonotonicity(whole.Monotonicity),
            patterns,
            budget,
            hierarchy
        ).Run();
        var longer = QMatrix
            .FromPatterns(q.Rows.Concat(items))
            .WithAttributeNames(q.AttributeNames)
            .AsSteps(
                q.Rows.Select((_, row) => steps.Names[steps.ItemOf(row)])
                    .Concat(added.Q.ItemNames.TakeLast(items.Count))
            );
        var test = MeasurementModel
            .FromModels(longer, whole.Models.Concat(added.Models.TakeLast(items.Count)))
            .WithMonotonicity(whole.Monotonicity);
        return new(items, test, Run(test, patterns, budget, budget, hierarchy));
    }
}
