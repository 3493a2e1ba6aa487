namespace Slam.Core;

/// <summary>What a form's first items are expected to give, if the model holds.</summary>
/// <param name="Length">How many items.</param>
/// <param name="Attributes">For each attribute, the share of persons who are classified rightly.</param>
public sealed record FormAccuracy(int Length, ValueList<double> Attributes);

/// <summary>One short test for everybody, from a fit's items. Immutable; equal by content.</summary>
/// <param name="Items">The items' places among the fit's <see cref="ItemSteps.Names"/>, in the order chosen.</param>
/// <param name="Measurement">The form's own Q and item models.</param>
/// <param name="Accuracy">The expected accuracy at up to ten lengths; the last is the whole form's.</param>
/// <param name="Identifiability">The form's check for all patterns.</param>
/// <param name="Lacking">If that check fails, the kinds of item that the bank lacks for it: the attributes that each requires.</param>
/// <param name="Warnings">What the form falls short of, and the remedy.</param>
public sealed record FixedForm(
    ValueList<int> Items,
    MeasurementModel Measurement,
    ValueList<FormAccuracy> Accuracy,
    IdentifiabilityReport Identifiability,
    ValueList<AttributePattern> Lacking,
    ValueList<Warning> Warnings
)
{
    // An attribute's accuracy then has a standard error of at most 0.015.
    private const int Persons = 1200;
    private const int Blocks = 40;
    private const int Lengths = 10;

    /// <summary>Adds the item that is expected to tell most until the form has its length, within the conditions for identifiability.</summary>
    /// <param name="fit">The bank and the population; with groups, everybody's.</param>
    /// <param name="rule">The length, and any attributes of interest, excluded items and least number for each attribute.</param>
    /// <param name="seed">The seed of the simulated persons.</param>
    /// <param name="map">Runs the blocks. The result does not depend on it.</param>
    /// <param name="progress">Told how far the work has come.</param>
    public static FixedForm Assemble(
        Fit fit,
        TestRule rule,
        long seed = 1,
        BlockMap? map = null,
        Action<FitProgress>? progress = null
    )
    {
        var (assembly, key) = (new FormAssembly(fit, rule, map ?? BlockMap.Sequential), new RandomKey(seed));
        var items = assembly.Items(key.Split(0), progress);
        var (test, bank) = (fit.Model.Measurement.OfItems(items), fit.Model.Measurement.OfItems(assembly.Setup.Items));
        var steps = Core.Identifiability.QuickSteps(test);
        var report = Core.Identifiability.CheckAll(test, steps);
        var lacking =
            Passes(report) || Passes(Core.Identifiability.CheckAll(bank, steps))
                ? []
                : Core.Identifiability.AdviseAll(bank, steps).Items;
        string Kind(AttributePattern row) =>
            string.Join(" + ", row.Attributes.Select(k => test.Q.AttributeNames[k])) + (row.Count == 1 ? " alone" : "");
        var remedy =
            lacking.Count > 0
                ? $"The bank lacks items that require: {Warning.Listing(lacking.CountBy(Kind).Select(kind => $"{kind.Key} ({kind.Value})"))}."
            : rule.Attributes.Count > 0 ? "It was assembled for some attributes only."
            : assembly.Shortest > rule.Length
                ? $"The shortest form found that meets the conditions has {assembly.Shortest} items."
            : "A longer form may be.";
        Warning[] unproved = Passes(report)
            ? []
            :
            [
                new(
                    "unidentified-form",
                    $"The form is not proved to identify every pattern, so score it with this fit and do not fit it alone. {remedy}"
                ),
            ];
        var scorer = GroupModels.Of(fit).Anybody;
        var lengths = Enumerable
            .Range(1, Lengths)
            .Select(part => ((part * items.Length) + Lengths - 1) / Lengths)
            .Distinct();
        return new(
            ValueList.Own(items),
            test,
            [
                .. lengths.Select(length => new FormAccuracy(
                    length,
                    Expected(scorer, items[..length], key.Split(1), map ?? BlockMap.Sequential)
                )),
            ],
            report,
            lacking,
            [.. assembly.Setup.Warnings, .. unproved]
        );
    }

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        FormattableString.Invariant(
            $"Form of {Items.Count} items: {100 * Accuracy[^1].Attributes.Average():F1}% of attributes right; {Identifiability.Conclusion}"
        );

    private static bool Passes(IdentifiabilityReport report) =>
        report.Conclusion is Conclusion.Identifiable or Conclusion.Generic;

    // Each attribute's accuracy under some items. The persons come from the draws of the parameters, if there are any, so
    // that a small sample's estimates are not taken for the truth.
    private static ValueList<double> Expected(Scorer scorer, int[] items, RandomKey key, BlockMap map)
    {
        double[][] Block(int block)
        {
            var (answers, patterns) = scorer.Taking(items, Persons / Blocks, key.Split(block));
            return
            [
                .. patterns.Select((pattern, person) => Right(new(scorer, answers.Gather([person], null)), pattern)),
            ];
        }

        double[][] persons = [.. map.Map(Blocks, Block).SelectMany(block => block)];
        return [.. persons[0].Select((_, k) => persons.Average(right => right[k]))];
    }

    // An exact posterior knows how likely it is to be right. A short chain is too sure, and is held against the truth.
    private static double[] Right(Belief belief, AttributePattern truth) =>
        [
            .. belief.Mastery.Select(
                (p, k) =>
                    belief.Unseen == 0 ? Math.Max(p, 1 - p)
                    : (p > 0.5) == truth.Has(k) ? 1
                    : 0
            ),
        ];
}
