namespace Slam.Core;

/// <summary>
/// The decision procedures of section 3 of the paper, one by one; <see cref="Identifiability"/> runs them all. Each
/// item has the Γ of its own model, and each search takes at most <c>steps</c> steps.
/// </summary>
public static class Conditions
{
    /// <summary>Conditions A and B of Theorem 1, with B over distinct patterns.</summary>
    public static ConditionResult AB(
        MeasurementModel measurement,
        IEnumerable<AttributePattern> patterns,
        int steps = Identifiability.DefaultSteps
    ) => SplitSearch.Strict(PatternColumns.From(measurement, patterns), Identifiability.Checked(steps));

    /// <summary>Condition C of Theorem 1. Only a test that mixes DINO with other models needs a search.</summary>
    public static ConditionResult C(
        MeasurementModel measurement,
        IEnumerable<AttributePattern> patterns,
        int steps = Identifiability.DefaultSteps
    ) => Twins.ConditionC(PatternColumns.From(measurement, patterns), Identifiability.Checked(steps));

    /// <summary>
    /// Conditions A* and B* of Theorem 2. Patterns that agree on an item's attributes are altered together, and B*
    /// takes the order under the altered matrix.
    /// </summary>
    public static ConditionResult GenericAB(
        MeasurementModel measurement,
        IEnumerable<AttributePattern> patterns,
        int steps = Identifiability.DefaultSteps
    )
    {
        var set = PatternColumns.From(measurement, patterns);
        return SplitSearch.Generic(set, SplitSearch.Strict(set, Identifiability.Checked(steps)), steps);
    }

    /// <summary>Conditions A** and B** of Corollary 2.</summary>
    public static ConditionResult GenericQ(QMatrix q, int steps = Identifiability.DefaultSteps)
    {
        ArgumentNullException.ThrowIfNull(q);
        return DiagonalSearch.Run(q, _ => true, Identifiability.Checked(steps));
    }

    /// <summary>Corollary 3: conditions A, B and C on one pattern of each equivalence class of the set.</summary>
    public static ConditionResult Partial(
        MeasurementModel measurement,
        IEnumerable<AttributePattern> patterns,
        int steps = Identifiability.DefaultSteps
    )
    {
        var set = PatternColumns.From(measurement, patterns);
        var classes = ListedCheck.Representatives(set, set.FirstOfClass());
        return Twins.OnClasses(classes, SplitSearch.Strict(classes, Identifiability.Checked(steps)), steps);
    }

    /// <summary>Whether Q contains the identity. The certificate's S1 is that block.</summary>
    public static ConditionResult Complete(QMatrix q)
    {
        ArgumentNullException.ThrowIfNull(q);
        return Complete(q, TestStructure.SinglesOf(q));
    }

    /// <summary>
    /// The conditions of Gu and Xu (Psychometrika, 2019), necessary and sufficient for DINA with all patterns and so,
    /// by duality, for DINO: Q contains the identity, three items require each attribute, and outside the identity the
    /// columns of Q are distinct.
    /// </summary>
    public static ConditionResult Dina(QMatrix q) => Dina(q, Complete(q));

    /// <summary>
    /// The conditions that are necessary and sufficient for DINA with all the patterns of a hierarchy, after Gu and Xu (Statistica
    /// Sinica, 2023). Without prerequisites they are those of <see cref="Dina(QMatrix)"/>. For DINO, reverse the prerequisites.
    /// </summary>
    public static ConditionResult DinaUnder(QMatrix q, IEnumerable<Prerequisite> hierarchy)
    {
        ArgumentNullException.ThrowIfNull(q);
        return new HierarchyConditions(q, Prerequisites.From(q.AttributeCount, hierarchy), Gate.Conjunctive).Result();
    }

    internal static ConditionResult Complete(QMatrix q, int[][] singles)
    {
        int[] lacking = [.. Enumerable.Range(0, q.AttributeCount).Where(k => singles[k].Length == 0)];
        return lacking.Length > 0
            ? ConditionResult.Refuted($"No single-attribute item measures {Phrases.Attributes(q, lacking)}.", lacking)
            : ConditionResult.Proved("Q contains the identity.", new([.. singles.Select(items => items[0])], [], []));
    }

    internal static ConditionResult Dina(QMatrix q, ConditionResult complete)
    {
        if (!complete.Holds)
        {
            return complete;
        }

        var attributes = Enumerable.Range(0, q.AttributeCount);
        int[] scarce = [.. attributes.Where(k => q.ItemsOfAttribute[k].Length < 3)];
        if (scarce.Length > 0)
        {
            return ConditionResult.Refuted($"Fewer than 3 items require {Phrases.Attributes(q, scarce)}.", scarce);
        }

        var seen = new Dictionary<ValueList<int>, int>();
        foreach (var k in attributes)
        {
            var column = ValueList.Own(Array.FindAll(q.ItemsOfAttribute[k], j => j != complete.Certificate.S1[k]));
            if (!seen.TryAdd(column, k))
            {
                return ConditionResult.Refuted(
                    $"Outside the identity, the same items require {q.AttributeNames[seen[column]]} and "
                        + $"{q.AttributeNames[k]}.",
                    [seen[column], k]
                );
            }
        }

        return complete with
        {
            Reason =
                "Q contains the identity, 3 items require each attribute, "
                + "and the other rows have distinct columns.",
        };
    }
}
