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

    internal static int Checked(int steps) => Require.InRange(steps, 0, int.MaxValue);

    /// <summary>Null stands for all patterns.</summary>
    internal static IdentifiabilityReport Run(
        MeasurementModel measurement,
        ValueList<AttributePattern>? patterns,
        int steps,
        int genericSteps
    )
    {
        ArgumentNullException.ThrowIfNull(measurement);
        var test = new TestStructure(measurement)
        {
            Booklets = measurement.Q.Steps.Exist ? Booklets.Of(measurement.Q, null) : null,
        };
        return IsEverything(test.Q, patterns)
            ? AllPatternsCheck.Run(test, steps, genericSteps)
            : ListedCheck.Run(new(test, patterns!), steps, genericSteps);
    }

    internal static bool IsEverything(QMatrix q, ValueList<AttributePattern>? patterns) =>
        patterns is null || patterns.Count == Math.Pow(2, q.AttributeCount);

    // Under partial credit the conditions must hold on the first steps, so the items are sought for those.
    private static Advice AdviceFor(MeasurementModel whole, ValueList<AttributePattern>? patterns, int budget)
    {
        var (q, steps) = (whole.Q, whole.Q.Steps);
        if (!steps.Exist)
        {
            return new Adviser(whole, patterns, budget).Run();
        }

        var firsts = MeasurementModel.FromModels(q.FirstSteps(), whole.Models.Where((_, row) => !steps.IsLater(row)));
        var (items, added, _) = new Adviser(firsts.WithMonotonicity(whole.Monotonicity), patterns, budget).Run();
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
        return new(items, test, Run(test, patterns, budget, budget));
    }
}
