namespace Slam.Core;

/// <summary>
/// Whether the generic conditions prove anything under a test's own item models. Their proofs move to a special Θ,
/// which has to lie in the closure of each item's model.
/// </summary>
internal static class GenericSupport
{
    /// <summary>The conditions that fix Θ and p for almost all values, given the verdicts as the paper states them.</summary>
    public static Proof Of(
        TestStructure test,
        ConditionResult strict,
        ConditionResult genericQ,
        ConditionResult genericAB,
        PatternColumns? set,
        int steps
    )
    {
        if (test.IsTwoParameter)
        {
            return Proof.None;
        }

        // A** keeps one main effect of an item, which every model has but DINA and DINO on several attributes.
        var items = Enumerable.Range(0, test.Q.ItemCount);
        var blocks =
            genericQ.Holds && items.Any(test.Merges)
                ? DiagonalSearch.Run(test.Q, j => !test.Merges(j), steps)
                : genericQ;
        if (blocks.Holds)
        {
            return new(Basis.GenericQ, blocks.Certificate);
        }

        // A* raises single combinations, which takes all effects.
        var altered =
            genericAB.Certificate.Alterations.All(entry => test.HasAllEffects(entry.Item)) ? genericAB
            : set is not null && items.Any(test.HasAllEffects)
                ? SplitSearch.Generic(set, strict, steps, test.HasAllEffects)
            : strict;
        return altered.Holds ? new(Basis.GenericAB, altered.Certificate) : Proof.None;
    }

    /// <summary>Why nothing follows when no sufficient condition applies.</summary>
    public static string Shortfall(IdentifiabilityReport report, Proof whole, Booklets? booklets) =>
        whole.Exists
            ? Phrases.NoAnchor(whole, booklets)
            : (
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
        if (test.Measurement.Monotonicity != Monotonicity.None || report.Conclusion == Conclusion.Undetermined)
        {
            return report;
        }

        // No attribute is pinned, for that rests on the order.
        RivalList Unpinned(RivalList list) =>
            list with
            {
                Unsettled = [.. test.Visible.Attributes.Except(list.Attributes)],
            };
        var ordered = Unpinned(new(report.Witness, report.Rivals, []));
        if (!report.Proof.Exists)
        {
            return report.Rivals.Count == 0 ? report : report with { Unsettled = ordered.Unsettled };
        }

        // The DINA conditions compare only with rivals that keep the order, so they prove nothing here.
        var flips = test
            .Visible.Attributes.Where(k =>
                !report.Proof.NeedsOrder
                && !test.Q.ItemsOfAttribute[k].Any(test.Merges)
                && (!test.Allowed.Exist || shown(k).All(pattern => test.Allowed.Allows(pattern.Flip(k))))
            )
            .Aggregate(new RivalList([], [], []), (list, k) => list.With(Witnesses.OfUnordered(test, shown(k), k)));
        if (flips.Rivals.Count == 0)
        {
            return report.Rivals.Count > 0
                ? report with
                {
                    Unsettled = ordered.Unsettled,
                }
                : (report with { Proof = Proof.None }).Concluding(
                    Conclusion.Undetermined,
                    $"Nothing is proved without the monotonicity constraint. With it: {report.Explanation}"
                );
        }

        var others = report.Rivals.Where(rival => rival.Attributes.Except(flips.Attributes).Any());
        return Unpinned(flips with { Rivals = [.. flips.Rivals, .. others] })
            .Concluding(
                report,
                Conclusion.UpToLabels,
                "The proportions and item parameters are fixed, but without the monotonicity constraint mastery and "
                    + $"non-mastery of {Phrases.Open(test.Q, flips.Attributes)} can trade places."
            );
    }
}
