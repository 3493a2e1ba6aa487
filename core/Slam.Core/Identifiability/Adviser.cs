namespace Slam.Core;

/// <summary>
/// Adds an item for each fault that the check names until the conditions hold, then drops the items that turn out not
/// to be needed. Three single-attribute items for each attribute always suffice.
/// </summary>
/// <param name="measurement">The test as it is.</param>
/// <param name="patterns">The patterns; null for all.</param>
/// <param name="steps">
/// The budget of the first and the confirming check, and of all the checks between together.
/// </param>
/// <param name="hierarchy">The prerequisites that are assumed, if any.</param>
internal sealed class Adviser(
    MeasurementModel measurement,
    ValueList<AttributePattern>? patterns,
    int steps,
    Prerequisites? hierarchy
)
{
    private readonly Budget budget = new(steps);
    private readonly ItemModel model = measurement.Models.CountBy(model => model).MaxBy(pair => pair.Value).Key;
    private readonly int[] singles = [.. TestStructure.SinglesOf(measurement.Q).Select(items => items.Length)];
    private readonly List<AttributePattern> added = [];

    private int Length => measurement.Q.AttributeCount;

    private bool IsEverything => Identifiability.IsEverything(measurement.Q, patterns);

    public Advice Run()
    {
        var report = Identifiability.Run(measurement, patterns, steps, 0, hierarchy);
        while (Merit(report) == 0 && AddSingles(budget.IsSpent ? [] : AtFault(report)))
        {
            report = Recheck(added);
        }

        // Labels may stay open whatever is added, so these items are kept only if they settle them.
        var (settled, trial) = (added.Count, report);
        while (Merit(trial) == 1 && !budget.IsSpent && AgainstRival(trial) is { } item && !added.Contains(item))
        {
            added.Add(item);
            trial = Recheck(added);
        }

        var merit = Math.Max(Merit(report), Merit(trial));
        added.RemoveRange(settled, merit == 2 ? 0 : added.Count - settled);
        for (var i = added.Count - 1; i >= 0 && !budget.IsSpent; i--)
        {
            if (Merit(Recheck(added.Where((_, index) => index != i))) >= merit)
            {
                added.RemoveAt(i);
            }
        }

        var extended = Extended(added);
        return new([.. added], extended, Identifiability.Run(extended, patterns, steps, steps, hierarchy));
    }

    private static int Merit(IdentifiabilityReport report) =>
        report.Conclusion == Conclusion.Identifiable ? 2
        : report.ConditionsAB.Holds && report.ConditionC.Holds ? 1
        : 0;

    private IdentifiabilityReport Recheck(IEnumerable<AttributePattern> items)
    {
        var quick = Math.Min(steps, Identifiability.FewSteps);
        budget.Spend((quick / 2) + (4L * measurement.Q.ItemCount * (32 + (IsEverything ? 0 : patterns!.Count))));
        return Identifiability.Run(Extended(items), patterns, quick, 0, hierarchy);
    }

    private IEnumerable<int> AtFault(IdentifiabilityReport report)
    {
        var exact = IsEverything && new TestStructure(measurement) is { IsTwoParameter: true, Gate: not null };
        var failed =
            exact && report.HierarchyConditions.Verdict == Verdict.Fails ? report.HierarchyConditions
            : exact && !report.DinaConditions.Holds ? report.DinaConditions
            : report.ConditionC.Holds ? report.ConditionsAB
            : report.ConditionC;
        if (failed.Attributes.Count > 0)
        {
            return failed.Attributes;
        }

        if (added.Count == 0 && !report.ConditionC.Holds && patterns is not null)
        {
            return Twins.HiddenAttributes(new(new(measurement), patterns)) is [_, ..] hidden ? hidden : Suspect(failed);
        }

        return Suspect(failed);
    }

    private IEnumerable<int> Suspect(ConditionResult failed)
    {
        var suspects = failed.Patterns is [var first, var second]
            ? Phrases.Difference(first, second)
            : Enumerable.Range(0, Length).Where(Varies);
        return suspects.OrderBy(k => singles[k]).Take(1);
    }

    // With no attribute to blame, all are brought up to three items. False if they have them.
    private bool AddSingles(IEnumerable<int> attributes)
    {
        int[] chosen = [.. attributes.Where(k => singles[k] < 3)];
        int[] wanted =
            chosen.Length > 0
                ? chosen
                : [.. singles.SelectMany((count, k) => Enumerable.Repeat(k, Math.Max(0, 3 - count)))];
        foreach (var k in wanted)
        {
            singles[k]++;
            added.Add(AttributePattern.FromAttributes(Length, [k]));
        }

        return wanted.Length > 0;
    }

    // A varying attribute is pinned by an item of its own; a constant one, under two parameters, by one it shares with
    // a varying attribute.
    private AttributePattern? AgainstRival(IdentifiabilityReport report)
    {
        var changed = report.Witness is [var own, var rival]
            ? own.Patterns.Zip(rival.Patterns, Phrases.Difference).SelectMany(attributes => attributes)
            : Enumerable.Range(0, Length).Where(k => singles[k] == 0);
        var partner = Enumerable.Range(0, Length).Where(Varies).Take(1).ToArray();
        return changed
            .Distinct()
            .Select(k => AttributePattern.FromAttributes(Length, Varies(k) ? [k] : [k, .. partner]))
            .FirstOrDefault(item => !added.Contains(item));
    }

    private bool Varies(int attribute) => patterns?.Any(p => p.Has(attribute) != patterns[0].Has(attribute)) ?? true;

    private MeasurementModel Extended(IEnumerable<AttributePattern> items)
    {
        var q = QMatrix.FromPatterns(measurement.Q.Rows.Concat(items));
        var count = q.ItemCount - measurement.Q.ItemCount;
        var names = Enumerable.Range(1, q.ItemCount).Select(number => $"New{number}").Except(measurement.Q.ItemNames);
        var named = q.WithItemNames(measurement.Q.ItemNames.Concat(names.Take(count)))
            .WithAttributeNames(measurement.Q.AttributeNames);
        return MeasurementModel
            .FromModels(named, measurement.Models.Concat(Enumerable.Repeat(model, count)))
            .WithMonotonicity(measurement.Monotonicity);
    }
}
