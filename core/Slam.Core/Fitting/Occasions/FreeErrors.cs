namespace Slam.Core;

/// <summary>
/// The turnovers under <see cref="FreeTransitions"/>, with errors by the delta method from the persons' gradients in all parameters.
/// A share is the likelihood of an imagined person who is seen to hold an attribute, so the same pass gives its gradient.
/// </summary>
internal sealed class FreeErrors
{
    // Fewer persons than this in a cell put a rate on its boundary, and fewer than ten times as many at risk give no normal error.
    private const double LeastPersons = 1;

    /// <summary>Why a rate that nobody, or everybody, showed has no error.</summary>
    public const string OnBoundary = "it lies on its boundary";

    private readonly Panel panel;
    private readonly ForwardBackward.Tables[] tables;
    private readonly FreeParameters free;

    // By group and transition, the parameter of its logarithm; −1 for the commonest of a row, and for those that nobody takes.
    private readonly int[][] places;
    private readonly Reported<PivotedCholesky> information;

    public FreeErrors(
        Panel panel,
        FreeTransitions[] laws,
        ItemParameters items,
        ItemCounts counts,
        double[][] pairs,
        BlockMap map
    )
    {
        var (test, theta, count) = (items.Measurement, items.Flat.Items, laws[0].Patterns.Count);
        (this.panel, tables) = (panel, [.. pairs.Select((_, g) => new ForwardBackward.Tables(laws[g], test, theta))]);
        var next = 0;
        int[] Places(double[] row) =>
            [
                .. row.Select(
                    (persons, to) => persons < ModelScore.LeastPersons || to == row.IndexOf(row.Max()) ? -1 : next++
                ),
            ];
        places = [.. pairs.Select(own => own.Chunk(count).SelectMany(Places).ToArray())];

        // A probability on its bound stays there.
        double[] trials =
        [
            .. counts.Trials.Select(
                (all, slot) => Math.Min(theta[slot], 1 - theta[slot]) <= 2 * ItemModel.Bound ? 0 : all
            ),
        ];
        free = new(items, hasSlopes: false, trials, ModelScore.LeastPersons, next);
        (int Group, AnswerSeries AnswerSeries)[] persons =
        [
            .. panel.Groups.SelectMany((all, g) => all.Select(person => (g, person))),
        ];
        int[][] slots =
        [
            .. test.Q.Rows.Select(
                (_, j) => laws[0].Patterns.Select(pattern => test.SlotOf(j, pattern.Words)).ToArray()
            ),
        ];
        LowerTriangle.VectorSource Gradients()
        {
            var chains = Array.ConvertAll(tables, own => new ForwardBackward(own));
            return (i, gradient) =>
            {
                var (g, series) = persons[i];
                chains[g].Smooth(series);
                AddItems(chains[g], series, slots, gradient);
                AddTransitions(chains[g], g, 1, gradient);
                return 1;
            };
        }

        information =
            free.Excess.Length > 0 ? Reported<PivotedCholesky>.Not(free.Excess)
            : persons.Length <= free.Count
                ? Reported<PivotedCholesky>.Not($"{persons.Length} persons are too few for {free.Count} parameters")
            : Reported<PivotedCholesky>.Of(
                new(LowerTriangle.OuterProducts(persons.Length, free.Count, Gradients, map), 1e-11)
            );
    }

    public TurnoverEstimate[][][] Turnovers() =>
        [
            .. panel.Parts.Select(part =>
                panel
                    .Names.Skip(1)
                    .Select(
                        (_, t) => panel.Copies.Test.Q.AttributeNames.Select((_, k) => Estimate(part, t, k)).ToArray()
                    )
                    .ToArray()
            ),
        ];

    private TurnoverEstimate Estimate(int[] part, int t, int k)
    {
        var (holds, size) = (tables[0].Law.Holders(k), (double)part.Sum(g => panel.Groups[g].Length));
        double[] lacks = [.. holds.Select(share => 1 - share)];
        (double Share, double[] Gradient) Seen(params (int, double[])[] evidence)
        {
            var (total, gradient) = (0.0, new double[free.Count]);
            foreach (var g in part)
            {
                var chain = new ForwardBackward(tables[g]);
                var share = Math.Exp(chain.Smooth(evidence)) * panel.Groups[g].Length / size;
                AddTransitions(chain, g, share, gradient);
                total += share;
            }

            return (Math.Min(total, 1), gradient);
        }

        var (before, gained, lost) = (
            Seen((t, holds)),
            Seen((t, lacks), (t + 1, holds)),
            Seen((t, holds), (t + 1, lacks))
        );
        var value = new Turnover(before.Share, gained.Share, lost.Share);
        Reported<double> Error(double ofBefore, double ofGained, double ofLost, double rate, double atRisk) =>
            !information.IsAvailable ? Reported<double>.Not(information.Reason)
            : atRisk * size < 10 * LeastPersons ? Reported<double>.Not("too few persons could have changed in this way")
            : Math.Min(rate, 1 - rate) * atRisk * size < LeastPersons ? Reported<double>.Not(OnBoundary)
            : information.Value.Form(
                [
                    .. before.Gradient.Select(
                        (slope, a) => (ofBefore * slope) + (ofGained * gained.Gradient[a]) + (ofLost * lost.Gradient[a])
                    ),
                ],
                out var variance
            )
            && variance < 0.25
                ? Reported<double>.Of(Math.Sqrt(variance))
            : Reported<double>.Not("the data barely determine it");
        return new(
            value,
            Error(1, 1, -1, value.After, 1),
            Error(0, 1, -1, (value.Gained + value.Lost) / 2, 1),
            Error(value.Gain / (1 - value.Before), 1 / (1 - value.Before), 0, value.Gain, 1 - value.Before),
            Error(-value.Loss / value.Before, 0, 1 / value.Before, value.Loss, value.Before)
        );
    }

    private void AddItems(ForwardBackward chain, AnswerSeries series, int[][] slots, Span<double> gradient)
    {
        for (var t = 0; t < series.Codes.Length; t++)
        {
            var posterior = chain.Posterior(t);
            foreach (var code in series.Codes[t])
            {
                for (var l = 0; l < posterior.Length; l++)
                {
                    var slot = slots[code >> 1][l];
                    gradient.Add(free.Slopes[slot], posterior[l] / (free.Theta[slot] - 1 + (code & 1)));
                }
            }
        }
    }

    private void AddTransitions(ForwardBackward chain, int group, double factor, Span<double> gradient)
    {
        var (law, count) = (tables[group].Law, tables[group].Law.Patterns.Count);
        for (var t = 0; t < law.OccasionCount; t++)
        {
            for (var from = 0; from < (t == 0 ? 1 : count); from++)
            {
                var mass = t == 0 ? 1 : chain.Posterior(t - 1)[from];
                for (var to = 0; to < count; to++)
                {
                    if (places[group][(law.RowOf(t, from) * count) + to] is >= 0 and var place)
                    {
                        gradient[free.ItemCount + place] +=
                            factor * (chain.Pair(t, from, to) - (mass * law.Row(t, from)[to]));
                    }
                }
            }
        }
    }
}
