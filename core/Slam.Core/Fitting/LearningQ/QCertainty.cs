namespace Slam.Core;

/// <summary>How firmly the answers hold each entry of one item's row.</summary>
/// <param name="Chances">For each attribute, the chance that the entry is right.</param>
/// <param name="Free">The entries that no data could settle.</param>
/// <param name="Losses">For each attribute, the log-likelihood that is lost if its entry alone is changed.</param>
internal sealed record QCertainty(ValueList<double> Chances, AttributePattern Free, double[] Losses)
{
    // A network's prerequisites leak a little even where they are strict.
    private const double Nobody = 0.002;
    private const int Swapped = 3;

    public static QCertainty Of(RowLikelihood likelihood, QMatrix q, int item, RowPrices prices)
    {
        // The search errs on the side of sparsity; a chance takes its prior odds from how dense Q is.
        var odds = Math.Max(1, (q.AttributeCount / q.AttributesOfItem.Average(own => own.Length)) - 1);
        prices = prices with { One = _ => Math.Log(odds) };
        var (row, model) = (q.AttributesOfItem[item], likelihood.Model);
        var (own, others) = (likelihood.Fit(row), q.Rows[item].Complement().Attributes);
        var canGrow = model.IsTwoParameter || row.Length < QSearch.MostMultiParameter;
        FittedRow[] flips =
        [
            .. Enumerable
                .Range(0, q.AttributeCount)
                .Select(k => canGrow || row.Contains(k) ? likelihood.Fit(q.Rows[item].Flip(k).Attributes.Items) : own),
        ];
        var swaps = QSearch
            .Neighbours(row, likelihood.Promising(own, Swapped), model)
            .Where(other => other.Length == row.Length);
        FittedRow[] rivals = [own, .. flips.Where(flip => flip != own), .. swaps.Select(likelihood.Fit)];
        var top = rivals.Max(rival => prices.Value(item, likelihood, rival));
        double[] weights = [.. rivals.Select(rival => Math.Exp(prices.Value(item, likelihood, rival) - top))];

        // An attribute of the row is free if the rest of it, with those that it implies, implies that one too.
        int[] implied = [.. others.Where(k => likelihood.Moved(row, k) < Nobody)];
        bool Follows(int k) =>
            model.IsTwoParameter
                ? likelihood.Moved([.. row.Concat(implied).Except([k])], k) < Nobody
                : implied.Prepend(k).Any(extra => likelihood.Moved([.. row.Union([extra]).Except([k])], k) < Nobody);
        var free = AttributePattern.FromAttributes(
            q.AttributeCount,
            implied.Concat(row.Where(k => row.Length + implied.Length > 1 && Follows(k)))
        );
        double Chance(int k) =>
            free.Has(k)
                ? 0.5
                : weights.Where((_, at) => rivals[at].Attributes.Contains(k) == row.Contains(k)).Sum() / weights.Sum();
        return new(
            [.. Enumerable.Range(0, q.AttributeCount).Select(k => Math.Round(Chance(k), 3))],
            free,
            [.. flips.Select(flip => own.LogLikelihood - flip.LogLikelihood)]
        );
    }
}
