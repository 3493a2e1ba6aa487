namespace Slam.Core;

/// <summary>How well a fit learned or revised Q, and whether it knows that.</summary>
/// <param name="ShareRight">The share of Q's entries that are right; 1 if the whole Q is.</param>
/// <param name="HasTrueSize">Whether it has the true number of attributes.</param>
/// <param name="ShowsDoubt">Whether it warns about Q, or marks an entry as unsure or free.</param>
/// <param name="GammaRight">For a true list, whether the fit's patterns have exactly its columns of Γ.</param>
/// <param name="FreeMarked">For a true list, the share marked as free among the entries that can each be flipped with no change to the fit's Γ.</param>
internal sealed record LearningRecovery(
    double ShareRight,
    bool HasTrueSize,
    bool ShowsDoubt,
    bool? GammaRight,
    double? FreeMarked
)
{
    public bool IsExact => ShareRight == 1;

    public static LearningRecovery Of(Fit fit, StudyTruth truth)
    {
        var (real, q, learned) = (truth.Measurement.Q, fit.Model.Q, fit.LearnedQ.Value);

        // A revision keeps the names, so its columns must be right in their own places.
        var share = learned.Given.IsAvailable
            ? 1
                - (
                    (double)real.Rows.Zip(q.Rows, (one, other) => one.DistanceTo(other)).Sum()
                    / q.ItemCount
                    / q.AttributeCount
                )
            : QRecovery.Of(real, q).ShareRight;
        return new(
            share,
            q.AttributeCount == real.AttributeCount,
            fit.Warnings.Any(warning => QLearning.WarningCodes.Contains(warning.Code))
                || learned.UnsureEntries().Count > 0
                || learned.Free.Any(free => free.Count > 0),
            truth.List is { } list ? !fit.Network.IsAvailable && Columns(list).SetEquals(Columns(fit.Model)) : null,
            truth.List is null || fit.Network.IsAvailable ? null : Marked(fit.Model, learned)
        );
    }

    /// <summary>A Q with this share of its entries flipped, chosen at random.</summary>
    public static QMatrix Flipped(QMatrix q, double share, RandomKey key)
    {
        AttributePattern[] rows = [.. q.Rows];
        var count = q.ItemCount * q.AttributeCount;
        foreach (
            var at in Enumerable.Range(0, count).OrderBy(at => key.Split(at).Seed).Take((int)Math.Round(share * count))
        )
        {
            rows[at / q.AttributeCount] = rows[at / q.AttributeCount].Flip(at % q.AttributeCount);
        }

        return q.WithRows(rows);
    }

    private static bool IsCapable(ItemModel model, AttributePattern row, AttributePattern pattern) =>
        model.Gate == Gate.Conjunctive ? pattern.Covers(row) : pattern.Intersect(row).Count > 0;

    private static HashSet<ValueList<bool>> Columns(SlamModel model) =>
        [
            .. model.Patterns.Select(pattern =>
                ValueList.From(model.Q.Rows.Select((row, j) => IsCapable(model.Measurement.Models[j], row, pattern)))
            ),
        ];

    private static double? Marked(SlamModel model, LearnedQ learned) =>
        (
            from j in Enumerable.Range(0, model.Q.ItemCount)
            let item = model.Measurement.Models[j]
            let row = model.Q.Rows[j]
            where item.IsTwoParameter
            from k in Enumerable.Range(0, row.Length)
            where
                row.Flip(k).Count > 0
                && model.Patterns.All(pattern => IsCapable(item, row, pattern) == IsCapable(item, row.Flip(k), pattern))
            select (double?)(learned.Free[j].Has(k) ? 1 : 0)
        ).Average();
}
