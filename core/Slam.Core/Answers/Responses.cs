namespace Slam.Core;

/// <summary>
/// Right, wrong and missing answers: one row a person, one column for each row of Q. Immutable; equal by content.
/// A weight is a frequency: weight 2 equals a repeated row, and the sample size N is the sum of the weights.
/// Sampling weights belong to a <see cref="SurveyDesign"/>.
/// </summary>
public sealed partial record Responses
{
    // The answers are held in the form that they came in; the other form is made when something first needs it.
    private readonly Lazy<(ulong[] Right, ulong[]? Answered)> bits;
    private readonly Lazy<AnswerLists> lists;

    /// <summary>
    /// Takes over the arrays, which may be longer than needed. A right answer must count as answered.
    /// </summary>
    internal Responses(int personCount, int itemCount, ulong[] right, ulong[]? answered, double[]? weights)
    {
        (PersonCount, ItemCount, RowWords) = (personCount, itemCount, Bits.Words(itemCount));
        HasMissing = answered is not null && AnyMissing(answered);
        (bits, lists) = (new((right, HasMissing ? answered : null)), new(() => AnswerLists.From(this)));
        (Weights, TotalWeight) = Weigh(weights);
    }

    /// <summary>Sparse responses, which take over the lists.</summary>
    internal Responses(int itemCount, AnswerLists answers, double[]? weights)
    {
        (PersonCount, ItemCount, RowWords) = (answers.PersonCount, itemCount, Bits.Words(itemCount));
        (HasMissing, IsSparse) = (answers.Count < (long)PersonCount * itemCount, true);
        (bits, lists) = (new(() => answers.ToBits(itemCount)), new(answers));
        (Weights, TotalWeight) = Weigh(weights);
    }

    /// <summary>The code of a missing answer in rows of numbers, -1.</summary>
    public static int Missing => -1;

    /// <summary>The number of rows.</summary>
    public int PersonCount { get; }

    /// <summary>The number of items, J.</summary>
    public int ItemCount { get; }

    /// <summary>The sum of the weights.</summary>
    public double TotalWeight { get; }

    /// <summary>Whether any answer is missing.</summary>
    public bool HasMissing { get; }

    /// <summary>How the persons were sampled; <see cref="SurveyDesign.None"/> unless one was given.</summary>
    public SurveyDesign Design => Survey?.Design ?? SurveyDesign.None;

    /// <summary>Each person's group; <see cref="Grouping.None"/> unless <see cref="WithGroups"/> gave them.</summary>
    public Grouping Groups { get; internal init; } = Grouping.None;

    /// <summary>Null without a design.</summary>
    internal Survey? Survey { get; private init; }

    /// <summary>The design, if it changes any variance.</summary>
    internal Survey? ComplexSurvey => Survey is { IsSimple: false } ? Survey : null;

    /// <summary>Whether the answers came as lists, so that rows of bits may be far larger than they are.</summary>
    internal bool IsSparse { get; }

    internal AnswerLists Lists => lists.Value;

    internal int RowWords { get; }

    internal ulong[] RightBits => bits.Value.Right;

    /// <summary>Null when nothing is missing.</summary>
    internal ulong[]? AnsweredBits => bits.Value.Answered;

    /// <summary>Null when every weight is 1.</summary>
    internal double[]? Weights { get; }

    /// <summary>The responses with these rows of 0, 1 and <see cref="Missing"/>.</summary>
    public static Responses FromRows(IEnumerable<int[]> rows)
    {
        var all = ValueList.From(rows);
        Require.That(all.Count > 0, nameof(rows), "Give at least one row.");
        var items = Require.InRange(all[0].Length, 1, Limits.Items, "The length of a row");
        var words = Bits.Words(items);
        var (right, answered) = (new ulong[all.Count * words], new ulong[all.Count * words]);
        for (var i = 0; i < all.Count; i++)
        {
            if (all[i].Length != items || all[i].AsSpan().ContainsAnyExceptInRange(Missing, 1))
            {
                throw new ArgumentException($"Row {i} must hold {items} values, each 0, 1 or -1.", nameof(rows));
            }

            for (var j = 0; j < items; j++)
            {
                right[(i * words) + (j >> 6)] |= (all[i][j] == 1 ? 1UL : 0) << j;
                answered[(i * words) + (j >> 6)] |= (all[i][j] != Missing ? 1UL : 0) << j;
            }
        }

        return new(all.Count, items, right, answered, null);
    }

    /// <summary>The responses of a log, where most answers are missing. Time and memory follow the answers given.</summary>
    /// <param name="personCount">The number of persons, with or without answers.</param>
    /// <param name="itemCount">The number of items.</param>
    /// <param name="answers">In any order, and at most one for each person and item.</param>
    public static Responses FromAnswers(int personCount, int itemCount, IEnumerable<GivenAnswer> answers)
    {
        Require.InRange(personCount, 1, Array.MaxLength - 1);
        Require.InRange(itemCount, 1, Limits.Items);
        var starts = new int[personCount + 1];
        long[] keys =
        [
            .. answers.Select(answer =>
                ((long)Require.Index(answer.Person, personCount) << 32)
                + (2 * Require.Index(answer.Item, itemCount))
                + (answer.IsRight ? 1 : 0)
            ),
        ];
        Array.Sort(keys);
        for (var at = 0; at < keys.Length; at++)
        {
            if (at > 0 && keys[at] >> 1 == keys[at - 1] >> 1)
            {
                throw new ArgumentException(
                    $"Person {keys[at] >> 32} has two answers to item {(int)keys[at] >> 1}. Keep one.",
                    nameof(answers)
                );
            }

            starts[(keys[at] >> 32) + 1]++;
        }

        for (var i = 0; i < personCount; i++)
        {
            starts[i + 1] += starts[i];
        }

        return new(itemCount, new(starts, Array.ConvertAll(keys, key => (int)key)), null);
    }

    /// <summary>These responses with one non-negative frequency a person, in place of any weights and design.</summary>
    public Responses WithWeights(IEnumerable<double> weights)
    {
        double[] all = [.. weights];
        Require.That(
            all.Length == PersonCount
                && all.All(weight => weight >= 0)
                && all.Sum() is > 0 and < double.PositiveInfinity,
            nameof(weights),
            $"Give {PersonCount} finite weights, none negative and not all zero."
        );
        return IsSparse
            ? new(ItemCount, Lists, all)
            {
                Groups = Groups,
                Occasions = Occasions,
                Log = Log,
            }
            : new(PersonCount, ItemCount, RightBits, AnsweredBits, all) { Groups = Groups, Occasions = Occasions };
    }

    /// <summary>These responses with the name of each person's group. A fit then gives every group its own population.</summary>
    public Responses WithGroups(IEnumerable<string> labels)
    {
        var groups = Grouping.From(labels);
        Require.That(groups.Members.Count == PersonCount, nameof(labels), $"Give {PersonCount} names.");
        return this with { Groups = groups };
    }

    /// <summary>These responses as those of one population.</summary>
    public Responses WithoutGroups() => Groups.Names.Count == 0 ? this : this with { Groups = Grouping.None };

    /// <summary>
    /// These responses as a survey's. Their weights become the sampling weights, scaled to add up to the effective N.
    /// </summary>
    public Responses WithDesign(SurveyDesign design)
    {
        Require.That(design.Suits(PersonCount), nameof(design), $"Give {PersonCount} weights, clusters or strata.");
        if (design == SurveyDesign.None)
        {
            return Survey is null ? this : WithWeights(Enumerable.Repeat(1.0, PersonCount));
        }

        Require.That(
            Weights is null || Survey is not null,
            nameof(design),
            "Frequency weights cannot be combined with a design. Give sampling weights in the design."
        );
        var survey = new Survey(design, this);
        return WithWeights(survey.Weights) with { Survey = survey };
    }

    /// <summary>The rows at these indices, which may repeat, with their weights or their part of the design.</summary>
    public Responses SelectPersons(IEnumerable<int> persons)
    {
        int[] chosen = [.. persons.Select(person => Require.Index(person, PersonCount))];
        Require.That(chosen.Length > 0, nameof(persons), "Choose at least one person.");
        return Survey is not null
            ? Gather(chosen, null).WithDesign(Design.Select(chosen))
            : Gather(chosen, Weights is null ? null : [.. chosen.Select(Weight)]).Alone();
    }

    /// <summary>1, 0 or <see cref="Missing"/>.</summary>
    public int Answer(int person, int item)
    {
        Require.Index(person, PersonCount);
        Require.Index(item, ItemCount);
        return IsSparse ? Lists.Answer(person, item)
            : HasMissing && Bits.Get(Answered(person), item) == 0 ? Missing
            : Bits.Get(Right(person), item);
    }

    /// <summary>A person's answers, as a new array.</summary>
    public int[] Row(int person) => [.. Enumerable.Range(0, ItemCount).Select(item => Answer(person, item))];

    /// <summary>A person's weight.</summary>
    public double Weight(int person)
    {
        Require.Index(person, PersonCount);
        return Weights?[person] ?? 1;
    }

    /// <inheritdoc/>
    public bool Equals(Responses? other) =>
        other is not null
        && Log == other.Log
        && (PersonCount, ItemCount, Design, Groups) == (other.PersonCount, other.ItemCount, other.Design, other.Groups)
        && Occasions == other.Occasions
        && Enumerable
            .Range(0, PersonCount)
            .All(i =>
                (
                    IsSparse || other.IsSparse
                        ? Lists.Of(i).SequenceEqual(other.Lists.Of(i))
                        : Right(i).SequenceEqual(other.Right(i)) && Answered(i).SequenceEqual(other.Answered(i))
                )
                && Weight(i) == other.Weight(i)
            );

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(PersonCount, ItemCount, TotalWeight);

    internal ReadOnlySpan<ulong> Right(int person) => RightBits.AsSpan(person * RowWords, RowWords);

    /// <summary>Empty when nothing is missing anywhere.</summary>
    internal ReadOnlySpan<ulong> Answered(int person) =>
        AnsweredBits is null ? [] : AnsweredBits.AsSpan(person * RowWords, RowWords);

    /// <summary>Whether a person has a positive weight and at least one answer.</summary>
    internal bool IsInformative(int person) =>
        (Weights is null || Weights[person] > 0) && (!HasMissing || AnswerCount(person) > 0);

    /// <summary>All such persons, in order.</summary>
    internal int[] InformativePersons() =>
        Weights is null && !HasMissing
            ? [.. Enumerable.Range(0, PersonCount)]
            : [.. Enumerable.Range(0, PersonCount).Where(IsInformative)];

    internal int AnswerCount(int person)
    {
        if (IsSparse || !HasMissing)
        {
            return IsSparse ? Lists.Of(person).Length : ItemCount;
        }

        var count = 0;
        foreach (var word in Answered(person))
        {
            count += System.Numerics.BitOperations.PopCount(word);
        }

        return count;
    }

    /// <summary>The same answers in a longer test, whose items at these rising places they are.</summary>
    internal Responses Widened(int[] places, int itemCount) =>
        new(
            itemCount,
            Lists with
            {
                Codes = Array.ConvertAll(Lists.Codes, code => (2 * places[code >> 1]) + (code & 1)),
            },
            Weights
        );

    /// <summary>These responses with more answers, all wrong. Takes over the array.</summary>
    internal Responses WithAnswered(ulong[] answered) =>
        new(PersonCount, ItemCount, RightBits, answered, Weights)
        {
            Survey = Survey,
            Groups = Groups,
            Occasions = Occasions,
        };

    /// <summary>Unweighted persons spaced evenly over the weights, so that a weight of 2 equals a repeated row.</summary>
    internal Responses OnePerWeight(int? persons = null)
    {
        var (chosen, passed) = (new List<int>(), 0.0);
        var step = TotalWeight / (persons ?? Math.Max(1, Math.Round(TotalWeight)));
        for (var row = 0; row < PersonCount; row++)
        {
            for (passed += Weight(row); (chosen.Count + 0.5) * step < passed; )
            {
                chosen.Add(row);
            }
        }

        return Gather([.. chosen], null);
    }

    internal Responses Gather(ReadOnlySpan<int> persons, double[]? weights)
    {
        if (IsSparse)
        {
            return new(ItemCount, Lists.Gather(persons), weights)
            {
                Groups = Groups.Select(persons),
                Occasions = Occasions.Select(persons),
                Log = Log?.Gather(persons),
            };
        }

        var right = new ulong[persons.Length * RowWords];
        var answered = HasMissing ? new ulong[right.Length] : null;
        for (var i = 0; i < persons.Length; i++)
        {
            Right(persons[i]).CopyTo(right.AsSpan(i * RowWords));
            Answered(persons[i]).CopyTo(answered is null ? [] : answered.AsSpan(i * RowWords));
        }

        return new(persons.Length, ItemCount, right, answered, weights)
        {
            Groups = Groups.Select(persons),
            Occasions = Occasions.Select(persons),
        };
    }

    private static double Sum(ReadOnlySpan<double> weights)
    {
        var total = 0.0;
        foreach (var weight in weights)
        {
            total += weight;
        }

        return total;
    }

    private (double[]? Weights, double Total) Weigh(double[]? weights) =>
        weights is not null && weights.AsSpan(0, PersonCount).ContainsAnyExcept(1.0)
            ? (weights, Sum(weights.AsSpan(0, PersonCount)))
            : (null, PersonCount);

    private bool AnyMissing(ulong[] answered)
    {
        for (var w = 0; w < RowWords; w++)
        {
            var full = Bits.Mask(ItemCount, w);
            for (var i = 0; i < PersonCount; i++)
            {
                if (answered[(i * RowWords) + w] != full)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
