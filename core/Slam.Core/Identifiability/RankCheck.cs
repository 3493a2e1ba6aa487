namespace Slam.Core;

/// <summary>What the Jacobian's rank at random values shows where no theorem decides.</summary>
internal static class RankCheck
{
    /// <summary>Adds the rank, and what follows from it, to a report that proves nothing.</summary>
    public static IdentifiabilityReport Settle(IdentifiabilityReport report, Func<PatternColumns?> listed)
    {
        if (
            report is not { Conclusion: Conclusion.Undetermined, Proof.Exists: false }
            || listed() is not { Count: <= LocalRank.MostParameters } set
        )
        {
            return report;
        }

        var (model, booklets) = (
            RandomValues.Of(set.Test.Measurement, set.Patterns),
            set.Test.Booklets ?? Booklets.Whole(set.Q.ItemCount)
        );
        if (
            ExactJacobian.Of(model, booklets, LocalRank.MostParameters) is not { } jacobian
            || report.Classes != set.Count
        )
        {
            return report;
        }

        report = report with { Local = Reported<LocalRank>.Of(jacobian.Rank) };
        return LevelCurve.Through(model, jacobian, booklets)?.Other() is { } other
            ? report.Concluding(
                Conclusion.NotIdentifiable,
                $"The Jacobian has rank {jacobian.Rank} at almost all values, so proportions or item parameters can move without changing the distribution.",
                [model, other]
            )
            : report;
    }
}
