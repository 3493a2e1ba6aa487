namespace Slam.Core;

/// <summary>The verdict on estimates: within the allowed patterns, for the items as answered, and locally.</summary>
internal static class EstimateCheck
{
    public static IdentifiabilityReport Run(SlamModel model, Restrictions allowed, Booklets booklets, int steps) =>
        Run(model.Measurement, model.Patterns, allowed, booklets, steps, LocalRank.Of(model, booklets));

    /// <summary>The same with the rank at the estimates, or with none for a design that has no values yet.</summary>
    public static IdentifiabilityReport Run(
        MeasurementModel measurement,
        ValueList<AttributePattern> patterns,
        Restrictions allowed,
        Booklets booklets,
        int steps,
        Reported<LocalRank>? local
    )
    {
        var test = new TestStructure(Booklets.Within(measurement, booklets.Answered))
        {
            Allowed = allowed,
            Booklets = booklets,
            MostAttributesListed = int.MaxValue,
        };
        var set = new PatternColumns(test, PatternColumns.Checked(measurement, patterns));
        var report = Identifiability.IsEverything(test.Q, set.Patterns)
            ? AllPatternsCheck.Run(test, steps, steps)
            : ListedCheck.Run(set, steps, steps);
        if (!booklets.HasWhole && !report.Proof.Exists && BookletCheck.Crossing(set, steps) is var (a, b, witness))
        {
            var unlinked =
                $"No person's answers bear on both {test.Q.AttributeNames[a]} and {test.Q.AttributeNames[b]}, so the "
                + "data do not determine how mastery of the two goes together.";
            report =
                report.Conclusion == Conclusion.NotIdentifiable
                    ? report with
                    {
                        Explanation = $"{report.Explanation} {unlinked}",
                    }
                    : report.Concluding(Conclusion.NotIdentifiable, unlinked, witness);
        }

        // A rank that is full at the estimates is full almost everywhere.
        if (local is null or { IsAvailable: true, Value.IsFull: false })
        {
            report = RankCheck.Settle(report, () => set);
        }

        return report with
        {
            Explanation =
                report.Explanation
                + Open(set, report)
                + Phrases.Design(report.Proof, booklets)
                + (local is null ? "" : Near(local, report)),
            Unanswered = booklets.Unanswered,
            Witness = [.. report.Witness.Select(side => OnWholeTest(side, measurement, booklets.Answered))],
            Local = local ?? report.Local,
        };
    }

    private static string Open(PatternColumns set, IdentifiabilityReport report)
    {
        var paired = report.Confounded.SelectMany(pair => Phrases.Difference(pair[0], pair[1]));
        int[] open = report.Confounded.Count == 0 ? [] : [.. Twins.OpenAttributes(set).Union(paired).Order()];
        return open.Length == 0
            ? ""
            : $" In some class the answers leave open who masters {Phrases.Open(set.Q, open)}.";
    }

    // A full rank is news only where no theorem has fixed the parameters.
    private static string Near(Reported<LocalRank> local, IdentifiabilityReport report) =>
        !local.IsAvailable ? ""
        : !local.Value.IsFull
            ? $" At the estimates the Jacobian has rank {local.Value}: to first order, some class shares or item "
                + "parameters can move without changing the distribution."
        : report.Proof.Exists ? ""
        : $" The shares of these classes and the item parameters are determined near the estimates (the Jacobian has "
            + $"rank {local.Value}), though values far from them may fit as well.";

    // An item that nobody answered gets the same plain values on both sides.
    private static SlamModel OnWholeTest(SlamModel side, MeasurementModel measurement, Booklet answered)
    {
        var plain = ItemParameters.FromRange(measurement, 0.2, 0.8);
        var items = Enumerable.Range(0, measurement.Q.ItemCount);
        var flat = items.SelectMany(j => (answered.Has(j) ? side.Items : plain).Probabilities(j));
        return new(new(measurement, [.. flat]), side.Patterns, side.Proportions);
    }
}
