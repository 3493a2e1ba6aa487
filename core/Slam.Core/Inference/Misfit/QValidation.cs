namespace Slam.Core;

/// <summary>Suggests a q-vector for every item.</summary>
/// <remarks>
/// When few patterns are selected, they can bend to fit a wrong q-vector, and the misfit then shows in an item that no
/// q-vector explains. So each such item may relabel the classes in one attribute, and the new labels are kept if the
/// items of that attribute, with their best q-vectors, are explained better in all.
/// </remarks>
internal sealed class QValidation
{
    private const int MostRelabellingItems = 32;
    private const int MostRelabelledPatterns = 256;
    private const int LeastTrials = 10;

    private readonly PatternCounts counts;
    private readonly QMatrix q;
    private readonly int[] items;
    private readonly (QSuggestion Suggestion, double Score)[] results;
    private ValueList<AttributePattern> labels;

    private QValidation(PatternCounts counts)
    {
        (this.counts, q, labels) = (counts, counts.Items.Measurement.Q, counts.Patterns);
        items = [.. Enumerable.Range(0, q.ItemCount)];
        results = Search(labels, items);
    }

    /// <summary>From the groups' counts added up, pattern by pattern.</summary>
    public static ValueList<QSuggestion> Run(ItemParameters items, PosteriorSums[] groups) =>
        groups[0]
            .ByPattern.Match(
                _ => new QValidation(new(items, [.. groups.Select(own => own.ByPattern.Value)])).Suggest(),
                reason =>
                    [
                        .. items.Measurement.Q.Rows.Select(row => new QSuggestion(
                            row,
                            row,
                            Reported<double>.Not(reason),
                            Reported<double>.Not(reason)
                        )),
                    ]
            );

    private ValueList<QSuggestion> Suggest()
    {
        var sparse = labels.Count <= Math.Min(MostRelabelledPatterns, Math.Pow(2, q.AttributeCount - 1));
        var worst = items.Where(j => sparse && IsPoor(j)).OrderBy(j => results[j].Score);
        foreach (var item in worst.Take(MostRelabellingItems).ToArray())
        {
            foreach (var k in q.AttributesOfItem[item].Where(_ => IsPoor(item)))
            {
                Try(item, k, FittingItem(item, k));
            }

            // An attribute whose own item is wrong may be unseen in some classes, and so free to explain that item.
            foreach (var k in Enumerable.Range(0, q.AttributeCount).Where(_ => IsPoor(item)))
            {
                var other = FollowingItem(item, k);
                if (q.ItemsOfAttribute[k].All(j => j == item || SameCombinations(j, other)))
                {
                    Try(item, k, other);
                }
            }
        }

        var final = labels == counts.Patterns ? results : Search(labels, items);
        return [.. final.Select(result => result.Suggestion)];
    }

    private bool IsPoor(int item) =>
        results[item].Score != 0 && results[item].Suggestion.SuggestedPvaf.Value < 1 - QVectorSearch.LeastGain;

    private (QSuggestion Suggestion, double Score)[] Search(ValueList<AttributePattern> patterns, int[] chosen) =>
        counts.Map.Map(chosen.Length, index => new QVectorSearch(counts, patterns, chosen[index]).Suggest());

    private void Try(int item, int attribute, ValueList<AttributePattern> other)
    {
        bool Uses(int j) => j == item || q.Rows[j].Has(attribute) || results[j].Suggestion.Suggested.Has(attribute);
        int[] touched = other == labels ? [] : [.. items.Where(Uses)];
        var found = Search(other, touched);
        if (found.Sum(result => result.Score) > touched.Sum(j => results[j].Score) + QVectorSearch.LeastGain)
        {
            labels = other;
            foreach (var (j, result) in touched.Zip(found))
            {
                results[j] = result;
            }
        }
    }

    private bool SameCombinations(int item, ValueList<AttributePattern> other)
    {
        var (model, vector) = (counts.Items.Measurement.Models[item], results[item].Suggestion.Suggested.Attributes);
        return labels
            .Zip(other)
            .All(pair =>
                model.GroupOf(pair.First.Words, vector.Items) == model.GroupOf(pair.Second.Words, vector.Items)
            );
    }

    // Each class takes the value of the attribute under which the item's probability is nearer to its success rate.
    private ValueList<AttributePattern> FittingItem(int item, int attribute) =>
        [
            .. labels.Select(
                (label, l) =>
                {
                    var (right, all) = (counts.Successes(l, item), counts.Trials(l, item));
                    double Miss(AttributePattern pattern) =>
                        Math.Abs(right - (all * counts.Items.Probability(item, pattern)));
                    return Miss(label.Flip(attribute)) < Miss(label) ? label.Flip(attribute) : label;
                }
            ),
        ];

    // The classes that do well on the item get the attribute, and the others lose it.
    private ValueList<AttributePattern> FollowingItem(int item, int attribute)
    {
        double?[] rates =
        [
            .. labels.Select(
                (_, l) =>
                    counts.Trials(l, item) is >= LeastTrials and var all
                        ? counts.Successes(l, item) / all
                        : (double?)null
            ),
        ];
        var middle = (rates.Min() + rates.Max()) / 2;
        return [.. labels.Zip(rates, (label, rate) => rate is null ? label : label.With(attribute, rate > middle))];
    }
}
