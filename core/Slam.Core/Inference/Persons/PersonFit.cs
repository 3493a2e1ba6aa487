namespace Slam.Core;

/// <summary>
/// Whether a person's answers are like those of some pattern. The statistic is the standardized log-likelihood of Drasgow,
/// Levine and Williams (1985), averaged over the posterior. Its p-value comes from persons who are simulated from the fit
/// and answer the same items.
/// </summary>
public static class PersonFit
{
    /// <summary>Below this p a person's page asks for care. One in a hundred honest persons gets that note.</summary>
    internal const double Unusual = 0.01;

    // Those who answer every item share one large reference.
    private const int SharedReplicas = 9999;

    // Besag and Clifford (1991): the others' replicas stop once this many fit as badly, which keeps the p-value exact.
    private const int Enough = 20;
    private const int MostReplicas = 999;
    private const int Batch = 37;
    private const int BlockSize = 64;

    // Equal answers have equal statistics, but for rounding.
    private const double Tie = 1e-9;

    private static Reported<double> Unanswered => Reported<double>.Not("the person answered no item");

    /// <summary>For each person, the chance that one who follows the fit has answers as unlike any pattern's. It depends on no other person.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="responses">Any persons. Weights play no part.</param>
    /// <param name="seed">The seed of the simulation.</param>
    /// <param name="map">How blocks of work are run; by default in sequence. The result does not depend on it.</param>
    public static ValueList<Reported<double>> Of(Fit fit, Responses responses, long seed = 1, BlockMap? map = null)
    {
        var all = new Reported<double>[responses.PersonCount];
        var groups = GroupModels.Of(fit).Split(responses, [.. Enumerable.Range(0, all.Length)]);
        responses.RequireInOrder(fit.Model.Q);
        foreach (var (scorer, persons) in groups)
        {
            foreach (
                var (person, p) in persons.Zip(
                    Of(new(scorer.Model), responses, persons, new(seed), map ?? BlockMap.Sequential)
                )
            )
            {
                all[person] = p;
            }
        }

        return ValueList.Own(all);
    }

    private static Reported<double>[] Of(
        PersonStatistic model,
        Responses responses,
        int[] persons,
        RandomKey key,
        BlockMap map
    )
    {
        int[] all = [.. Enumerable.Range(0, model.Steps.Counts.Count)];
        bool IsComplete(int person) => responses.ItemsAnswered(model.Steps, person) == all.Length;
        var shared = InBlocks(persons.Any(IsComplete) ? SharedReplicas : 0, map, (first, count) =>
            model.Open()(model.Draw(all, key.Split(0), first, count))
        );
        Array.Sort(shared);
        return InBlocks<Reported<double>>(persons.Length, map, (first, count) =>
        {
            var (rows, statistics) = (responses.Gather(persons.AsSpan(first, count), null), model.Open());
            double P(double own, int row) =>
                IsComplete(persons[first + row])
                    ? (AtMost(shared, own + Tie) + 1.0) / (shared.Length + 1)
                    : Sequential(own, Replicas(model, statistics, rows.Lists.Of(row).ToArray(), key.Split(1)));
            return
            [
                .. statistics(rows)
                    .Select((own, row) => rows.AnswerCount(row) == 0 ? Unanswered : Reported<double>.Of(P(own, row))),
            ];
        });
    }

    private static T[] InBlocks<T>(int total, BlockMap map, Func<int, int, T[]> block) =>
        [
            .. map.Map((total + BlockSize - 1) / BlockSize, b =>
                    block(b * BlockSize, Math.Min(BlockSize, total - (b * BlockSize)))
                )
                .SelectMany(values => values),
        ];

    private static int AtMost(double[] sorted, double value) =>
        Array.BinarySearch(sorted, value) is < 0 and var absent ? ~absent : sorted.Count(other => other <= value);

    // The key follows the answers, so that persons with one booklet do not share the noise of few replicas.
    private static IEnumerable<double> Replicas(
        PersonStatistic persons,
        Func<Responses, double[]> statistics,
        int[] codes,
        RandomKey key
    )
    {
        int[] items = [.. codes.Select(code => persons.Steps.ItemOf(code >> 1)).Distinct()];
        var own = codes.Aggregate(key, (mixed, code) => mixed.Split(code));
        return Enumerable
            .Range(0, MostReplicas / Batch)
            .SelectMany(batch => statistics(persons.Draw(items, own, batch * Batch, Batch)));
    }

    private static double Sequential(double own, IEnumerable<double> replicas)
    {
        var (worse, drawn) = (0, 0);
        foreach (var statistic in replicas)
        {
            drawn++;
            if (statistic <= own + Tie && ++worse == Enough)
            {
                return (double)worse / drawn;
            }
        }

        return (worse + 1.0) / (drawn + 1);
    }
}
