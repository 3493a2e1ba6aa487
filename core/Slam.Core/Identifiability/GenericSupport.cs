namespace Slam.Core;

/// <summary>
/// Whether the generic conditions prove anything under a test's own item models. Their proofs move to a special Θ,
/// which has to lie in the closure of each item's model.
/// </summary>
internal static class GenericSupport
{
    /// <summary>The conditions that fix Θ and p for almost all values; null if none does.</summary>
    public static string? Of(TestStructure test, IdentifiabilityReport report, PatternColumns? set, int steps)
    {
        if (test.IsTwoParameter)
        {
            return null;
        }

        // A** keeps one main effect of an item, which every model has but DINA and DINO on several attributes.
        var items = Enumerable.Range(0, test.Q.ItemCount);
        if (
            report.GenericQ.Holds
            && (!items.Any(test.Merges) || DiagonalSearch.Run(test.Q, j => !test.Merges(j), steps).Holds)
        )
        {
            return "Conditions A** and B**";
        }

        // A* raises single groups, which takes all effects.
        return
            report.GenericAB.Holds
            && (
                report.GenericAB.Certificate.Alterations.All(entry => test.HasAllEffects(entry.Item))
                || (
                    set is not null
                    && items.Any(test.HasAllEffects)
                    && SplitSearch.Generic(set, report.ConditionsAB, steps, test.HasAllEffects).Holds
                )
            )
            ? "Conditions A* and B*"
            : null;
    }

    /// <summary>Why nothing follows when no sufficient condition applies.</summary>
    public static string Shortfall(IdentifiabilityReport report) =>
        (
            report.ConditionsAB.Verdict == Verdict.Unknown
                ? "Conditions A and B were not decided within the step budget."
                : "Conditions A and B fail, but they are sufficient, not necessary."
        )
        + (
            report.GenericAB.Holds || report.GenericQ.Holds
                ? " The generic conditions that hold prove nothing under these item models."
                : ""
        );

    /// <summary>
    /// The conclusion for a test whose probabilities may lie in any order, from the one for the paper's order.
    /// </summary>
    public static IdentifiabilityReport WithoutOrder(
        TestStructure test,
        IdentifiabilityReport report,
        Func<int, ValueList<AttributePattern>> shown
    )
    {
        if (
            test.Measurement.Monotonicity != Monotonicity.None
            || report.Conclusion is not (Conclusion.Identifiable or Conclusion.Generic or Conclusion.UpToClasses)
        )
        {
            return report;
        }

        // The DINA conditions compare only with rivals that keep the order, so they prove nothing here.
        var attribute = test.Visible.Attributes.FirstOrDefault(k => !test.Q.ItemsOfAttribute[k].Any(test.Merges), -1);
        return attribute < 0 || (test.IsTwoParameter && !report.ConditionsAB.Holds)
            ? report.Concluding(
                Conclusion.Undetermined,
                $"Nothing is proved without the monotonicity constraint. With it: {report.Explanation}"
            )
            : report.Concluding(
                Conclusion.UpToLabels,
                "The proportions and item parameters are fixed, but without the monotonicity constraint mastery and "
                    + $"non-mastery of {test.Q.AttributeNames[attribute]} can trade places.",
                Witnesses.OfUnordered(test, shown(attribute), attribute)
            );
    }
}
