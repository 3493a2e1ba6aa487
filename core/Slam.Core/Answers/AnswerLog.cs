namespace Slam.Core;

/// <summary>Every attempt, person by person and in order of time. Equal by content.</summary>
/// <param name="Starts">Where each person's attempts start, and last where they all end.</param>
/// <param name="Codes">Twice the item, plus 1 if right; or the item's complement where it was asked and not answered.</param>
/// <param name="Times">When each attempt was made; empty if that is not known.</param>
/// <param name="Rows">Numbers that rise in the order in which the attempts were listed.</param>
internal sealed record AnswerLog(
    ValueList<int> Starts,
    ValueList<int> Codes,
    ValueList<double> Times,
    ValueList<int> Rows
)
{
    public int PersonCount => Starts.Count - 1;

    public int Count => Codes.Count;

    /// <summary>Sorts rows by person, and each person's by time if there are times. Ties keep their order.</summary>
    /// <param name="persons">The number of persons.</param>
    /// <param name="count">The number of rows.</param>
    /// <param name="row">A row's person, or -1 to leave it out, and its code.</param>
    /// <param name="times">One a row, or none.</param>
    public static AnswerLog Of(
        int persons,
        int count,
        Func<int, (int Person, int Code)> row,
        ReadOnlySpan<double> times
    )
    {
        var starts = new int[persons + 1];
        for (var at = 0; at < count; at++)
        {
            starts[row(at).Person + 1]++;
        }

        starts[0] = 0;
        for (var person = 0; person < persons; person++)
        {
            starts[person + 1] += starts[person];
        }

        var (rows, ends, own) = (new int[starts[^1]], starts[..^1], new double[times.IsEmpty ? 0 : starts[^1]]);
        for (var at = 0; at < count; at++)
        {
            if (row(at).Person is >= 0 and var person)
            {
                rows[ends[person]++] = at;
            }
        }

        for (var at = 0; at < own.Length; at++)
        {
            own[at] = times[rows[at]];
        }

        for (var person = 0; person < persons && own.Length > 0; person++)
        {
            SortByTime(own.AsSpan(starts[person]..ends[person]), rows.AsSpan(starts[person]..ends[person]));
        }

        return new(new(starts), new(Array.ConvertAll(rows, at => row(at).Code)), new(own), new(rows));
    }

    public static int Code(int item, int answer) => answer < 0 ? ~item : (2 * item) + answer;

    public static int ItemOf(int code) => code < 0 ? ~code : code >> 1;

    public static int AnswerOf(int code) => code < 0 ? Responses.Missing : code & 1;

    public Range RangeOf(int person) => Starts.Items[person]..Starts.Items[person + 1];

    public ReadOnlySpan<int> Of(int person) => Codes.Items.AsSpan(RangeOf(person));

    /// <summary>An attempt's time, or NaN.</summary>
    public double TimeAt(int at) => Times.Count == 0 ? double.NaN : Times.Items[at];

    /// <summary>Each attempt's person and place here, in the order in which they were listed.</summary>
    public (int Person, int At)[] AsListed()
    {
        var all = new (int, int)[Count];
        for (int person = 0, at = 0; at < all.Length; at++)
        {
            for (; at == Starts.Items[person + 1]; person++) { }

            all[at] = (person, at);
        }

        Array.Sort(Rows.ToArray(), all);
        return all;
    }

    /// <summary>This log without the items that were asked and not answered.</summary>
    public AnswerLog Answered() =>
        Codes.Items.AsSpan().ContainsAnyInRange(int.MinValue, -1)
            ? Select([.. Enumerable.Range(0, PersonCount)], keepsBlanks: false)
            : this;

    public AnswerLog Gather(ReadOnlySpan<int> persons) => Select(persons, keepsBlanks: true);

    /// <summary>Each person's first answer to each item.</summary>
    public AnswerLists FirstAttempts(int items)
    {
        var (starts, codes, lastBy, kept) = (new int[PersonCount + 1], new int[Count], new int[items], 0);
        for (var person = 0; person < PersonCount; starts[++person] = kept)
        {
            foreach (var code in Of(person))
            {
                if (code >= 0 && lastBy[code >> 1] != person + 1)
                {
                    (codes[kept++], lastBy[code >> 1]) = (code, person + 1);
                }
            }

            codes.AsSpan(starts[person]..kept).Sort();
        }

        return new(starts, kept < codes.Length ? codes[..kept] : codes);
    }

    /// <summary>The median of the positive times between a person's consecutive attempts; 0 if there is none.</summary>
    public double TypicalGap()
    {
        var (gaps, stride) = (new List<double>(), 1 + (Count >> 20));
        for (var person = 0; person < PersonCount && Times.Count > 0; person++)
        {
            for (var at = Starts[person] + 1; at < Starts[person + 1]; at += stride)
            {
                if (Times[at] - Times[at - 1] is > 0 and var gap)
                {
                    gaps.Add(gap);
                }
            }
        }

        gaps.Sort();
        return gaps.Count == 0 ? 0 : Math.Min(gaps[gaps.Count / 2], double.MaxValue);
    }

    private static void SortByTime(Span<double> times, Span<int> rows)
    {
        var sorted = 1;
        for (; sorted < times.Length && times[sorted - 1] <= times[sorted]; sorted++) { }

        if (sorted < times.Length)
        {
            times.Sort(rows);
            for (int first = 0, end = 0; first < times.Length; first = end)
            {
                for (; end < times.Length && times[end].Equals(times[first]); end++) { }

                rows[first..end].Sort();
            }
        }
    }

    private AnswerLog Select(ReadOnlySpan<int> persons, bool keepsBlanks)
    {
        var (starts, places) = (new int[persons.Length + 1], new List<int>());
        for (var i = 0; i < persons.Length; starts[++i] = places.Count)
        {
            for (var at = Starts[persons[i]]; at < Starts[persons[i] + 1]; at++)
            {
                if (keepsBlanks || Codes.Items[at] >= 0)
                {
                    places.Add(at);
                }
            }
        }

        ValueList<T> Some<T>(T[] all)
        {
            var some = new T[all.Length == 0 ? 0 : places.Count];
            for (var at = 0; at < some.Length; at++)
            {
                some[at] = all[places[at]];
            }

            return new(some);
        }

        return new(new(starts), Some(Codes.Items), Some(Times.Items), Some(Rows.Items));
    }
}
