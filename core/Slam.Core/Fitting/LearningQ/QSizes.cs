namespace Slam.Core;

/// <summary>The search over the number of attributes, and where each start ended. A working buffer.</summary>
internal sealed class QSizes(QSchedule schedule, int fewest, int most, int leastStarts, Action<FitProgress>? progress)
{
    // Every K of a range this narrow is tried; in a wider one the search climbs from what the factors suggest.
    private const int NarrowRange = 8;
    private const int MostStarts = 6;

    private readonly SortedDictionary<int, QCandidate[]> ends = [];

    public QCandidate Best => ends.Values.SelectMany(all => all).MinBy(end => end.Criterion)!;

    public ValueList<QTrial> Trials => [.. ends.Select(size => Trial(size.Key, size.Value))];

    private int BestSize => ends.MinBy(size => size.Value.Min(end => end.Criterion)).Key;

    public static QTrial Trial(int attributes, QCandidate[] ends)
    {
        var best = ends.MinBy(end => end.Criterion)!;
        return new(attributes, best.Criterion, ends.Length, ends.Count(end => end.Test == best.Test));
    }

    /// <summary>Until the best size has worse neighbours, and two of its starts agree or enough were made.</summary>
    public void Climb()
    {
        Try(Math.Clamp(schedule.Factors.BeforeGap, fewest, most));
        Try(most - fewest < NarrowRange ? Enumerable.Range(fewest, most - fewest + 1) : []);
        for (var (stride, moves) = (1, 0); ; )
        {
            var centre = BestSize;
            Try(centre + stride, centre - stride, Best.Test.Q.AttributeCount);
            var trial = Trial(centre, ends[centre]);
            if (BestSize != centre || stride > 1)
            {
                (stride, moves) = BestSize == centre ? (stride / 2, 0) : (moves > 0 ? 2 * stride : stride, moves + 1);
            }
            else if (trial.Starts < leastStarts || (trial.StartsAgreeing < 2 && trial.Starts < MostStarts))
            {
                Add(centre, schedule.More(centre, ends[centre], null)[trial.Starts..]);
            }
            else
            {
                return;
            }
        }
    }

    public void Add(int size, params QCandidate[] more) => ends[size] = [.. ends.GetValueOrDefault(size, []), .. more];

    private void Try(params IEnumerable<int> sizes)
    {
        foreach (var size in sizes.Where(size => size >= fewest && size <= most && !ends.ContainsKey(size)))
        {
            progress?.Invoke(new($"learning Q: {size} attributes", ends.Count, ends.Count + 2));
            Add(
                size,
                schedule.More(size, [], ends.Count > 0 && Best.Test.Q.AttributeCount >= size ? Best.Test.Q : null)
            );
        }
    }
}
