namespace Slam.Core;

/// <summary>The answers of the persons with a positive weight, dealt at random into folds that are even within each person.</summary>
internal sealed class AnswerFolds
{
    private readonly Responses responses;
    private readonly int[] persons;
    private readonly int[] codes;
    private readonly byte[] folds;

    public AnswerFolds(Responses responses, int count, RandomKey key, ItemSteps? steps = null)
    {
        var rows = responses.InformativePersons();
        (this.responses, persons) = (
            responses,
            [.. rows.SelectMany(row => Enumerable.Repeat(row, responses.AnswerCount(row)))]
        );
        (codes, folds) = ([.. rows.SelectMany(row => responses.Lists.Of(row).ToArray())], new byte[persons.Length]);
        (Right, Weights) = ([.. codes.Select(code => (code & 1) == 1)], [.. persons.Select(responses.Weight)]);

        // An item's steps stay together: a later one would tell that those before it were passed.
        int[] units = [.. Enumerable.Range(0, codes.Length).Where(at => steps?.IsLater(codes[at] >> 1) != true)];
        Refusal.Unless(
            rows.Length > 1 && units.Length >= count && Right.Distinct().Count() == 2,
            nameof(responses),
            $"Cross-validation needs two persons, {count} answers, and both right and wrong ones."
        );

        // The deal goes on from person to person, and each person's folds are then shuffled.
        for (int at = 0, first = 0; at < units.Length; at++)
        {
            first = persons[units[at]] == persons[units[first]] ? first : at;
            var other = first + key.Split(at).Stream().NextInt(at - first + 1);
            folds[units[at]] = folds[units[other]];
            folds[units[other]] = (byte)(at % count);
        }

        for (var at = 1; steps is not null && at < codes.Length; at++)
        {
            folds[at] = folds[steps.IsLater(codes[at] >> 1) ? at - 1 : at];
        }
    }

    public bool[] Right { get; }

    /// <summary>Each answer's weight, which is its person's.</summary>
    public double[] Weights { get; }

    public PersonItem Pair(int answer) => new(persons[answer], codes[answer] >> 1);

    public int[] In(int fold) => [.. Enumerable.Range(0, folds.Length).Where(answer => folds[answer] == fold)];

    /// <summary>The same persons and weights, without one fold's answers.</summary>
    public Responses Without(int fold)
    {
        var (starts, kept) = (new int[responses.PersonCount + 1], new List<int>(codes.Length));
        for (int person = 0, at = 0; person < responses.PersonCount; starts[++person] = kept.Count)
        {
            for (; at < codes.Length && persons[at] == person; at++)
            {
                if (folds[at] != fold)
                {
                    kept.Add(codes[at]);
                }
            }
        }

        return new(responses.ItemCount, new(starts, [.. kept]), responses.Weights) { Groups = responses.Groups };
    }

    /// <summary>The standard error of a statistic with this influence of each answer, if persons are independent, or else under their survey design.</summary>
    public double Error(Func<int, double> influence)
    {
        var sums = new double[responses.PersonCount];
        for (var answer = 0; answer < persons.Length; answer++)
        {
            sums[persons[answer]] += influence(answer);
        }

        if (responses.ComplexSurvey is { Clusters: var clusters })
        {
            LowerTriangle.VectorSource Terms(Responses sorted) =>
                (person, term) =>
                {
                    term[0] = sums[clusters.Persons[person]];
                    return sorted.Weight(person);
                };
            return Math.Sqrt(Math.Max(0, clusters.Covariance(responses, 1, Terms, BlockMap.Sequential)[0][0]));
        }

        return Math.Sqrt(sums.Select((sum, person) => responses.Weight(person) * sum * sum).Sum());
    }
}
