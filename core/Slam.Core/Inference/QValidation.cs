namespace Slam.Core;

/// <summary>Suggests a q-vector for every item.</summary>
/// <remarks>
/// When few patterns are selected, they can bend to fit a wrong q-vector, and the misfit then shows in a right item
/// that no q-vector explains. So each such item may relabel the classes in one of its attributes, and the new labels
/// are kept if the items of that attribute, with their best q-vectors, are explained better in all.
/// </remarks>
internal static class QValidation
{
    private const int MostRelabellingItems = 32;
    private const int MostRelabelledPatterns = 256;

    public static ValueList<QSuggestion> Run(ExpectedCounts counts)
    {
        var (labels, q) = (counts.Model.Patterns, counts.Model.Q);
        int[] items = [.. Enumerable.Range(0, q.ItemCount)];
        var results = Search(counts, labels, items);
        bool IsPoor(int j) =>
            results[j].Score != 0 && results[j].Suggestion.SuggestedPvaf.Value < 1 - QVectorSearch.LeastGain;
        var sparse = labels.Count <= Math.Min(MostRelabelledPatterns, Math.Pow(2, q.AttributeCount - 1));
        var worst = items.Where(j => sparse && IsPoor(j)).OrderBy(j => results[j].Score);
        foreach (var item in worst.Take(MostRelabellingItems).ToArray())
        {
            foreach (var k in q.AttributesOfItem[item].Where(_ => IsPoor(item)))
            {
                var other = Relabelled(counts, labels, item, k);
                int[] touched = [.. items.Where(j =>
                    other != labels && (q.Rows[j].Has(k) || results[j].Suggestion.Suggested.Has(k)))];
                var found = Search(counts, other, touched);
                if (found.Sum(result => result.Score) > touched.Sum(j => results[j].Score) + QVectorSearch.LeastGain)
                {
                    labels = other;
                    Array.ForEach([.. touched.Index()], entry => results[entry.Item] = found[entry.Index]);
                }
            }
        }

        return [.. (labels == counts.Model.Patterns ? results : Search(counts, labels, items))
            .Select(result => result.Suggestion)];
    }

    private static (QSuggestion Suggestion, double Score)[] Search(
        ExpectedCounts counts, ValueList<AttributePattern> labels, int[] items) =>
        counts.Map.Map(items.Length, index => new QVectorSearch(counts, labels, items[index]).Suggest());

    // Each class takes the value of the attribute under which the item's probability is nearer to its success rate.
    private static ValueList<AttributePattern> Relabelled(
        ExpectedCounts counts, ValueList<AttributePattern> labels, int item, int attribute) =>
        [.. labels.Select((label, l) =>
        {
            var (right, all) = (counts.Successes(l, item), counts.Trials(l, item));
            double Miss(AttributePattern pattern) =>
                Math.Abs(right - (all * counts.Model.Items.Probability(item, pattern)));
            return Miss(label.Flip(attribute)) < Miss(label) ? label.Flip(attribute) : label;
        })];
}
