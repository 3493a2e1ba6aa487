namespace Slam.Core;

/// <summary>
/// How well a set of patterns matches the truth. Patterns that fall in the same combination on every item cannot be told
/// apart by any data, so they count as one class, and any member finds it.
/// </summary>
/// <param name="TrueClasses">The classes that hold a true pattern.</param>
/// <param name="SelectedClasses">The classes that hold a selected pattern.</param>
/// <param name="Found">The classes that hold both.</param>
/// <param name="MeanSquaredError">Of the true classes' proportions; a missed class is estimated as 0.</param>
public sealed record PatternRecovery(int TrueClasses, int SelectedClasses, int Found, double MeanSquaredError)
{
    /// <summary>TPR: the share of the true classes that are selected.</summary>
    public double TruePositiveRate => (double)Found / TrueClasses;

    /// <summary>1 − FDR: the share of the selected classes that are true.</summary>
    public double Precision => (double)Found / SelectedClasses;

    /// <summary>Whether the selected classes are the true ones.</summary>
    public bool IsExact => Found == TrueClasses && Found == SelectedClasses;

    /// <summary>Compares an estimate with the truth, by the classes of the true model's test.</summary>
    public static PatternRecovery Of(SlamModel truth, SlamModel estimate)
    {
        var (real, selected) = (Shares(truth.Measurement, truth), Shares(truth.Measurement, estimate));
        var error = real.Average(share => Math.Pow(selected.GetValueOrDefault(share.Key) - share.Value, 2));
        return new(real.Count, selected.Count, real.Keys.Count(selected.ContainsKey), error);
    }

    /// <summary>How many of the true classes hold one of the candidates.</summary>
    internal static int Covered(SlamModel truth, IEnumerable<AttributePattern> candidates)
    {
        var missed = Shares(truth.Measurement, truth);
        return candidates.Count(candidate => missed.Remove(ClassOf(truth.Measurement, candidate)));
    }

    private static Dictionary<ValueList<int>, double> Shares(MeasurementModel test, SlamModel model) =>
        model
            .Patterns.Zip(model.Proportions)
            .AggregateBy(pair => ClassOf(test, pair.First), 0.0, (sum, pair) => sum + pair.Second)
            .ToDictionary();

    private static ValueList<int> ClassOf(MeasurementModel test, AttributePattern pattern) =>
        ValueList.From(Enumerable.Range(0, test.Q.ItemCount).Select(j => test.GroupOf(j, pattern)));
}
