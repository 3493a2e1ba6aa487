using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// Score tests of whether an item's residuals differ between the occasions, for the capable persons and for the others. What its shared
/// parameters and each occasion's mastery of its attributes could explain is taken out (Neyman's C(α)). A drifting item bends the mastery and
/// so its neighbours' residuals, so the worst item's own residuals are then taken out as well, and so on.
/// </summary>
internal sealed class DriftTest
{
    private const int MostCells = 4_000_000;
    private const int MostPersons = 20_000;
    private const int Draws = 32;

    // An occasion is tested where the residuals have this variance, about that many answers of the rarer kind.
    private const double LeastVariance = 1;

    private readonly QMatrix q;
    private readonly int occasions;

    // By item and then by 2 × occasion + capable: each person's residual, and the variance that the model gives their sum.
    private readonly float[][][] residuals;
    private readonly double[][] variances;
    private readonly double[][] answers;

    // By attribute and occasion: each person's probability of mastery, less the group's mean.
    private readonly float[][][] tilts;

    private DriftTest(Panel panel, FittedModel[] groups, OccasionModel model, BlockMap map)
    {
        (q, occasions) = (model.Test.Q, panel.Names.Count);
        var step = 1 + ((panel.Rows.Length - 1) / Math.Clamp(MostCells / (occasions * q.ItemCount), 500, MostPersons));
        var groupOf = panel.FirstRows.SelectMany((rows, g) => rows.Select(row => (row, g))).ToDictionary();
        int[][] persons = [.. panel.Rows.Where((_, i) => i % step == 0)];
        float[][][] Table(int count, int columns) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(_ => Enumerable.Range(0, columns).Select(_ => new float[persons.Length]).ToArray()),
            ];
        (residuals, tilts, var expected) = (
            Table(q.ItemCount, 2 * occasions),
            Table(q.AttributeCount, occasions),
            Table(q.ItemCount, 2 * occasions)
        );
        ItemParameters[] items = [.. panel.Names.Select((_, t) => model.ItemsAt(t))];
        var blocks = Enumerable
            .Range(0, persons.Length)
            .GroupBy(i => groupOf[persons[i][0]])
            .SelectMany(group => group.Chunk(128), (group, some) => (group.Key, some))
            .ToArray();
        map.Run(blocks.Length, b =>
        {
            using var posterior = groups[blocks[b].Key].Open(Draws);
            var mastery = new double[q.AttributeCount];
            foreach (var (i, row) in blocks[b].some.SelectMany(i => persons[i], (i, row) => (i, row)))
            {
                var t = panel.Responses.Occasions.Members[row];
                posterior.Load(panel.Responses, row);
                posterior.Mastery(mastery);
                for (var k = 0; k < mastery.Length; k++)
                {
                    tilts[k][t][i] = (float)mastery[k];
                }

                WeightedState[] states = [.. Enumerable.Range(0, posterior.Count).Select(state => posterior[state])];
                foreach (var code in panel.Responses.Lists.Of(row))
                {
                    var (j, own) = (code >> 1, Residuals(states, items[t], code >> 1, code & 1));
                    (
                        residuals[j][2 * t][i],
                        residuals[j][(2 * t) + 1][i],
                        expected[j][2 * t][i],
                        expected[j][(2 * t) + 1][i]
                    ) = own;
                }
            }
        });
        variances = [.. expected.Select(own => Array.ConvertAll(own, all => (double)TensorPrimitives.Sum<float>(all)))];
        answers =
        [
            .. expected.Select(own =>
                own.Chunk(2)
                    .Select(pair => (double)pair[0].Zip(pair[1]).Count(one => one.First + one.Second > 0))
                    .ToArray()
            ),
        ];
        foreach (
            var present in persons
                .Index()
                .SelectMany(person => person.Item, (person, row) => (person.Index, Row: row))
                .GroupBy(
                    one =>
                        (Group: groupOf[persons[one.Index][0]], Occasion: panel.Responses.Occasions.Members[one.Row]),
                    one => one.Index
                )
        )
        {
            foreach (var own in tilts.Select(all => all[present.Key.Occasion]))
            {
                var mean = present.Average(i => own[i]);
                Array.ForEach([.. present], i => own[i] -= mean);
            }
        }
    }

    public static ValueList<Reported<ItemDrift>> Of(
        Panel panel,
        FittedModel[] groups,
        OccasionModel model,
        BlockMap map
    )
    {
        var (scores, q) = (new DriftTest(panel, groups, model, map), model.Test.Q);
        int[] tested =
        [
            .. Enumerable
                .Range(0, q.ItemCount)
                .Where(j => !model.Drifting.Contains(j) && panel.OccasionsOf(j).Length > 1),
        ];
        var (tests, flagged) = (new Reported<ItemDrift>[q.ItemCount], new List<int>());
        for (var stale = tested; stale.Length > 0; )
        {
            map.Run(stale.Length, at => tests[stale[at]] = scores.Test(stale[at], flagged, tested.Length));
            var worst = tested
                .Except(flagged)
                .Where(j => tests[j] is { IsAvailable: true, Value.IsFlagged: true })
                .OrderBy(j => (tests[j].Value.P, -tests[j].Value.Statistic))
                .FirstOrDefault(-1);
            flagged.Add(worst);

            // A flagged item keeps its test. Where most items of an attribute drift, they cannot all be told from learning.
            stale = worst < 0 ? [] : [.. tested.Except(flagged).Where(j => q.Rows[j].Overlaps(q.Rows[worst]))];
            stale = worst >= 0 && stale.Length == 0 ? [.. tested.Except(flagged).Take(1)] : stale;
        }

        return
        [
            .. tests.Select(
                (test, j) =>
                    test
                    ?? Reported<ItemDrift>.Not(
                        model.Drifting.Contains(j)
                            ? "the item has its own parameters at each occasion"
                            : "the item was not answered at two occasions"
                    )
            ),
        ];
    }

    // The residuals of the incapable and the capable part of a posterior, and their mean squares over both possible answers.
    private static (float, float, float, float) Residuals(
        WeightedState[] states,
        ItemParameters items,
        int item,
        int answer
    )
    {
        var (test, top) = (items.Measurement, items.Measurement.Offsets[item + 1] - 1);
        Span<double> sums = stackalloc double[4];
        foreach (var state in states)
        {
            var slot = test.SlotOf(item, state.Pattern.Span);
            var theta = items.Flat.Items[slot];

            // Its mass before this answer was seen.
            var prior = state.Mass / (answer == 1 ? theta : 1 - theta);
            sums[slot == top ? 1 : 0] += prior * theta * (1 - theta);
            (sums[2], sums[3]) = (sums[2] + (prior * (1 - theta)), sums[3] + (prior * theta));
        }

        var (factor, spread) = (answer == 1 ? 1 / sums[3] : -1 / sums[2], 1 / (sums[2] * sums[3]));
        return (
            (float)(factor * sums[0]),
            (float)(factor * sums[1]),
            (float)(spread * sums[0] * sums[0]),
            (float)(spread * sums[1] * sums[1])
        );
    }

    private Reported<ItemDrift> Test(int item, List<int> flagged, int tests)
    {
        int[] own = [.. Enumerable.Range(0, 2 * occasions).Where(column => variances[item][column] >= LeastVariance)];
        float[][] all =
        [
            .. own.Select(column => residuals[item][column]),
            .. q.AttributesOfItem[item].SelectMany(k => tilts[k]),
            .. flagged.Where(j => q.Rows[j].Overlaps(q.Rows[item])).Take(10).SelectMany(j => residuals[j]),
        ];
        double[][] gram =
        [
            .. all.Select(
                (one, a) => all.Take(a + 1).Select(other => (double)TensorPrimitives.Dot<float>(one, other)).ToArray()
            ),
        ];
        double[] sums = [.. all.Select(one => (double)TensorPrimitives.Sum<float>(one))];

        // The persons' own squares understate the variance in just those samples that lack a rare answer.
        foreach (var (a, column) in own.Index())
        {
            gram[a][a] = Math.Max(gram[a][a], variances[item][column]);
        }

        (double Value, int Rank) Explained(int[][] columns)
        {
            var factor = new PivotedCholesky(
                [
                    .. columns.Select(
                        (one, a) =>
                            columns.Take(a + 1).Select(other => one.Sum(x => other.Sum(y => gram.At(x, y)))).ToArray()
                    ),
                ],
                1e-4
            );
            factor.Form([.. columns.Select(one => one.Sum(a => sums[a]))], out var value);
            return (value, factor.Rank);
        }

        int[][] single = [.. all.Select(int[] (_, a) => [a])];
        var (whole, shared) = (
            Explained(single),
            Explained([
                .. own.Index().GroupBy(one => one.Item % 2, (_, same) => same.Select(one => one.Index).ToArray()),
                .. single.Skip(own.Length),
            ])
        );
        if (whole.Rank <= shared.Rank)
        {
            return Reported<ItemDrift>.Not("too few answers, or too few other items, to tell drift from learning");
        }

        var (statistic, df) = (Math.Max(0, whole.Value - shared.Value), whole.Rank - shared.Rank);
        double[] means =
        [
            .. residuals[item]
                .Chunk(2)
                .Zip(answers[item])
                .Where(one => one.Second > 0)
                .Select(one => one.First.Sum(side => TensorPrimitives.Sum<float>(side)) / one.Second),
        ];
        var p = ChiSquare.UpperTail(statistic, df);
        var shift = (means.Max() - means.Min()) * (means.IndexOf(means.Max()) > means.IndexOf(means.Min()) ? 1 : -1);
        return Reported<ItemDrift>.Of(new(statistic, df, p, Math.Min(1, tests * p), shift));
    }
}
