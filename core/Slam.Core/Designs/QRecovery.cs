namespace Slam.Core;

/// <summary>How near a learned Q is to the true one, with its columns in the best order that a greedy matching finds.</summary>
/// <param name="Attributes">The learned number of attributes.</param>
/// <param name="WrongEntries">The entries that differ; a column without a partner counts with its ones.</param>
/// <param name="ShareRight">The share of the true Q's entries that are right, at least 0.</param>
/// <param name="Partners">For each true attribute its learned one, or -1.</param>
public sealed record QRecovery(int Attributes, int WrongEntries, double ShareRight, ValueList<int> Partners)
{
    /// <summary>Compares two Q-matrices of the same items.</summary>
    public static QRecovery Of(QMatrix truth, QMatrix learned)
    {
        Require.That(truth.ItemCount == learned.ItemCount, nameof(learned), $"Must have {truth.ItemCount} items.");
        int Shared(int own, int other) => truth.ItemsOfAttribute[own].Count(j => learned.Rows[j].Has(other));
        var pairs = Enumerable
            .Range(0, truth.AttributeCount)
            .SelectMany(own => Enumerable.Range(0, learned.AttributeCount).Select(other => (own, other)));
        int[] partners = [.. Enumerable.Repeat(-1, truth.AttributeCount)];
        var wrong = truth.Rows.Concat(learned.Rows).Sum(row => row.Count);
        foreach (
            var (own, other) in pairs.OrderByDescending(pair =>
                Shared(pair.own, pair.other)
                / (1e-9 + truth.ItemsOfAttribute[pair.own].Length + learned.ItemsOfAttribute[pair.other].Length)
            )
        )
        {
            if (partners[own] < 0 && !partners.Contains(other))
            {
                (partners[own], wrong) = (other, wrong - (2 * Shared(own, other)));
            }
        }

        return new(
            learned.AttributeCount,
            wrong,
            Math.Max(0, 1 - ((double)wrong / truth.ItemCount / truth.AttributeCount)),
            ValueList.Own(partners)
        );
    }
}
