using System.Numerics;
using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>A set of items that some persons answered, and no others.</summary>
/// <param name="Words">The items, as bits.</param>
/// <param name="Persons">How many rows have just these answers.</param>
internal sealed record Booklet(ulong[] Words, int Persons)
{
    public int Count { get; } = Words.Sum(BitOperations.PopCount);

    public ValueList<int> Items => new AttributePattern(64 * Words.Length, Words).Attributes;

    public bool Has(int item) => Bits.Get(Words, item) == 1;

    public Booklet Where(Func<int, bool> keeps) =>
        new(AttributePattern.FromAttributes(64 * Words.Length, Items.Where(keeps)).Words, Persons);
}

/// <summary>
/// Who answered what. The data show the distribution of the answers within each booklet, and nothing across them.
/// </summary>
internal sealed class Booklets
{
    private const int MostAnchors = 8;
    private const int MostSteps = 200_000_000;

    private Booklets(int items, Booklet answered, IEnumerable<Booklet> all, bool hasWhole)
    {
        (Answered, All, HasWhole) = (answered, all, hasWhole);
        Unanswered = [.. Enumerable.Range(0, items).Where(j => !answered.Has(j))];
    }

    /// <summary>The items that anybody answered.</summary>
    public Booklet Answered { get; }

    public ValueList<int> Unanswered { get; }

    /// <summary>The longest first; only that one if it holds all the others.</summary>
    public IEnumerable<Booklet> All { get; }

    /// <summary>Whether somebody answered every item that anybody did.</summary>
    public bool HasWhole { get; }

    /// <summary>Null without partial credit. With it a booklet holds all steps of its items, but shows only the first ones of everybody.</summary>
    public ItemSteps? Steps { get; private init; }

    /// <summary>The booklets from which a proof is tried.</summary>
    public IEnumerable<Booklet> Anchors => All.Take(MostAnchors).Select(FirstSteps);

    /// <summary>Who answered what of a test. Without responses, somebody is taken to answer every item.</summary>
    public static Booklets Of(QMatrix q, Responses? responses)
    {
        var items = responses is null ? Whole(q.ItemCount) : Of(responses.AtLeast(q.Steps));
        return q.Steps.Exist ? new(q.ItemCount, items.Answered, items.All, hasWhole: false) { Steps = q.Steps } : items;
    }

    /// <summary>The design in which each kind of person answers these rows of Q.</summary>
    public static Booklets From(QMatrix q, IEnumerable<int[]> booklets)
    {
        int[][] rows =
        [
            .. booklets
                .Select(items => items.Select(j => q.Steps.ItemOf(Require.Index(j, q.ItemCount))).ToHashSet())
                .Select(items =>
                    q.Rows.Select((_, j) => items.Contains(q.Steps.ItemOf(j)) ? 1 : Responses.Missing).ToArray()
                ),
        ];
        Require.That(rows.Any(row => row.Contains(1)), nameof(booklets), "Give at least one booklet with an item.");
        return Of(q, Responses.FromRows(rows));
    }

    public static Booklets Whole(int items)
    {
        var whole = new Booklet([.. Enumerable.Range(0, Bits.Words(items)).Select(w => Bits.Mask(items, w))], 0);
        return new(items, whole, [whole], hasWhole: true);
    }

    public static Booklets Of(Responses responses)
    {
        if (!responses.HasMissing)
        {
            return Whole(responses.ItemCount);
        }

        var persons = Enumerable.Range(0, responses.PersonCount).Where(responses.IsInformative);
        var union = new ulong[Bits.Words(responses.ItemCount)];
        foreach (var person in persons)
        {
            Mark(responses, person, union);
        }

        var answered = new Booklet(union, 0);
        if (answered.Count == 0 || persons.Any(person => responses.AnswerCount(person) == answered.Count))
        {
            return new(responses.ItemCount, answered, [answered], hasWhole: true);
        }

        if (responses.IsSparse)
        {
            return new(responses.ItemCount, answered, OfLog(responses, persons), hasWhole: false);
        }

        // The last key keeps the order of the persons from leaving a trace.
        var all = persons
            .CountBy(person => new AttributePattern(responses.ItemCount, responses.Answered(person).ToArray()))
            .OrderByDescending(entry => (entry.Key.Count, entry.Value))
            .ThenByDescending(entry => entry.Key)
            .Select(entry => new Booklet(entry.Key.Words, entry.Value));
        return new(responses.ItemCount, answered, [.. all], hasWhole: false);
    }

    /// <summary>The test in which the items outside a booklet require nothing, so that no proof can use them.</summary>
    public static MeasurementModel Within(MeasurementModel measurement, Booklet booklet)
    {
        var (q, none) = (measurement.Q, AttributePattern.None(measurement.Q.AttributeCount));
        if (booklet.Count == q.ItemCount)
        {
            return measurement;
        }

        var kept = QMatrix
            .FromPatterns(q.Rows.Select((row, j) => booklet.Has(j) ? row : none))
            .WithItemNames(q.ItemNames)
            .WithAttributeNames(q.AttributeNames);
        return MeasurementModel.FromModels(kept, measurement.Models).WithMonotonicity(measurement.Monotonicity);
    }

    /// <summary>For each attribute, the attributes on which some person's answers bear together with it.</summary>
    public AttributePattern[] Links(QMatrix q) => Links(q, All.Select(booklet => booklet.Items.Items));

    /// <summary>The same for these sets of items.</summary>
    public static AttributePattern[] Links(QMatrix q, IEnumerable<int[]> answered)
    {
        ulong[][] links = [.. q.AttributeNames.Select(_ => new ulong[Bits.Words(q.AttributeCount)])];
        AttributePattern Measured(int[] items)
        {
            var words = new ulong[links[0].Length];
            foreach (var item in items)
            {
                foreach (var k in q.AttributesOfItem[item])
                {
                    Bits.Set(words, k);
                }
            }

            return new(q.AttributeCount, words);
        }

        foreach (var together in answered.Select(Measured).Distinct())
        {
            foreach (var k in together.Attributes.Items)
            {
                TensorPrimitives.BitwiseOr<ulong>(links[k], together.Words, links[k]);
            }
        }

        return [.. links.Select(words => new AttributePattern(q.AttributeCount, words))];
    }

    /// <summary>These attributes in parts that no link among them joins.</summary>
    public static List<ValueList<int>> Components(AttributePattern[] links, List<int> attributes)
    {
        List<ValueList<int>> parts = [];
        for (var rest = attributes; rest.Count > 0; )
        {
            List<int> part = [rest[0]];
            rest = rest[1..];
            for (var at = 0; at < part.Count && rest.Count > 0; at++)
            {
                part.AddRange(rest.Where(links[part[at]].Has));
                rest.RemoveAll(links[part[at]].Has);
            }

            parts.Add([.. part.Order()]);
        }

        return parts;
    }

    /// <summary>
    /// Whether parameters that are fixed on one booklet fix those of every item. Known items that tell the patterns
    /// apart have a T-matrix of full column rank, so any item answered with them solves a linear system.
    /// </summary>
    /// <param name="anchor">The booklet on which the proportions and item parameters are fixed.</param>
    /// <param name="tellApart">Whether these items give the patterns distinct columns of Γ.</param>
    /// <param name="cost">The steps that one such test takes.</param>
    public bool FollowFrom(Booklet anchor, Func<Booklet, bool> tellApart, long cost)
    {
        var (known, budget) = (anchor, new Budget(MostSteps));
        for (var before = -1; known.Count > before && known.Count < Answered.Count; )
        {
            before = known.Count;
            foreach (var booklet in All.TakeWhile(_ => known.Count < Answered.Count && !budget.IsSpent))
            {
                var shared = new Booklet([.. booklet.Words.Zip(known.Words, (a, b) => a & b)], 0);
                budget.Spend(16 + shared.Words.Length);
                if (shared.Count < booklet.Count && budget.Spend(cost) && tellApart(FirstSteps(shared)))
                {
                    var gained = Steps is null
                        ? booklet
                        : Linked(booklet, FirstSteps(shared), items => budget.Spend(cost) && tellApart(items));
                    known = new([.. gained.Words.Zip(known.Words, (a, b) => a | b)], 0);
                }
            }
        }

        return known.Count == Answered.Count;
    }

    private static void Mark(Responses responses, int person, ulong[] items)
    {
        if (!responses.IsSparse)
        {
            TensorPrimitives.BitwiseOr(responses.Answered(person), items, items);
            return;
        }

        foreach (var code in responses.Lists.Of(person))
        {
            Bits.Set(items, code >> 1);
        }
    }

    // A log has nearly a booklet a person, so each becomes bits only while it is looked at. The order is a table's.
    private static IEnumerable<Booklet> OfLog(Responses responses, IEnumerable<int> persons)
    {
        var byItems = Comparer<ValueList<int>>.Create((a, b) => a.Items.AsSpan().SequenceCompareTo(b.Items));
        var sorted = new Lazy<(int Person, int Count)[]>(() =>
            [
                .. persons
                    .GroupBy(person => ValueList.Own(responses.Lists.ItemsOf(person)))
                    .OrderByDescending(alike => (alike.Key.Count, alike.Count()))
                    .ThenBy(alike => alike.Key, byItems)
                    .Select(alike => (alike.First(), alike.Count())),
            ]
        );
        return Each();

        IEnumerable<Booklet> Each()
        {
            foreach (var (person, count) in sorted.Value)
            {
                var words = new ulong[responses.RowWords];
                Mark(responses, person, words);
                yield return new(words, count);
            }
        }
    }

    private Booklet FirstSteps(Booklet booklet) => Steps is null ? booklet : booklet.Where(row => !Steps.IsLater(row));

    // A later step is seen only with its item's first step passed, so the patterns must be told apart without that one.
    private Booklet Linked(Booklet booklet, Booklet known, Func<Booklet, bool> tellApart) =>
        booklet.Where(row =>
            Steps!.FirstRow(Steps.ItemOf(row)) is var first
            && (row == first || !known.Has(first) || tellApart(known.Where(other => other != first)))
        );
}
