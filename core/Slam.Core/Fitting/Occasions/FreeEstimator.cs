using System.Numerics;
using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>Maximum likelihood for <see cref="FreeTransitions"/>: EM with the forward and backward passes, and the jumps of <see cref="Acceleration"/>.</summary>
internal sealed class FreeEstimator(Panel panel, SlamModel start, BlockMap map)
{
    private const int BlockSize = 1024;

    // A transition of exactly 0 could never grow again, and would make a new person's answers impossible.
    private const double Least = 1e-10;

    private readonly MeasurementModel test = panel.Copies.Split;
    private readonly FreeTransitions even = FreeTransitions.Even(start, panel.Names.Count);
    private readonly int count = start.Patterns.Count;

    private readonly (int Group, AnswerSeries[] Persons)[] blocks =
    [
        .. panel.Groups.SelectMany((persons, g) => persons.Chunk(BlockSize).Select(block => (g, block))),
    ];

    public PanelEstimates Run(FitSettings settings, Action<FitProgress>? progress)
    {
        // EM is slow to revive a rare pattern, so the start leans a little to even shares.
        double[] rows = [.. even.Rows.Select((share, at) => double.Lerp(start.Proportions[at % count], share, 0.1))];
        var state = At(panel.Copies.Spread((_, _) => start.Items.Flat.Items), [.. panel.Groups.Select(_ => rows)]);
        var (stopping, steps, change, reach, settledAt) = (settings.Stopping, 0, 1.0, 4.0, int.MaxValue);

        // Transitions near 0 move slowly, so a settled run goes on for as many steps again, unless a finer tolerance is met.
        while (steps < stopping.MaxIterations && change > stopping.Tolerance / 30 && steps / 2 < settledAt)
        {
            progress?.Invoke(new("transitions", steps, Math.Max(500, steps + 100)));
            var first = Step(state);
            (change, steps) = (Proportion.Distance(first.Values, state.Values), steps + 1);
            settledAt = change < stopping.Tolerance ? Math.Min(settledAt, steps) : settledAt;
            if (stopping.MaxIterations - steps < 2)
            {
                state = first;
                continue;
            }

            var (landed, length) = Jump(state, first, reach);
            var isBetter = landed.LogLikelihood >= first.LogLikelihood;
            (state, reach, steps) = (
                isBetter ? landed : first,
                !isBetter ? Math.Max(1, length / 3)
                : length == reach ? 3 * reach
                : reach,
                steps + 2
            );
        }

        FreeTransitions[] laws =
        [
            .. panel.Parts.Select(part =>
                Law(
                    part is [var g]
                        ? state.Rows[g]
                        : Shares([.. even.Rows.Select((_, at) => state.Pairs.Sum(own => own[at]))])
                )
            ),
        ];
        return new(
            state.Theta,
            state.Counts,
            [.. laws],
            new FreeErrors(panel, laws, new(test, state.Theta), state.Counts, state.Pairs, map).Turnovers(),
            $"EM took {steps} steps to the maximum likelihood of the items and of every transition among {count} patterns."
        )
        {
            Converged = settledAt < int.MaxValue,
            AreUnsteadied = true,
            Draws = () =>
                FreeSampler.Draw(
                    panel,
                    state.Theta,
                    laws[..panel.Groups.Length],
                    new RandomKey(settings.Seed).Split(-90),
                    map
                ),
        };
    }

    private FreeTransitions Law(double[] rows) => even with { Rows = ValueList.Own(rows) };

    private double[] Shares(double[] masses)
    {
        var shares = new double[masses.Length];
        for (var first = 0; first < masses.Length; first += count)
        {
            var row = shares.AsSpan(first, count);
            TensorPrimitives.Max(
                masses.AsSpan(first, count),
                (Least * TensorPrimitives.Sum<double>(masses.AsSpan(first, count))) + 1e-300,
                row
            );
            TensorPrimitives.Divide(row, TensorPrimitives.Sum<double>(row), row);
        }

        return shares;
    }

    private (double[] Theta, double[][] Rows) Update(State state) =>
        (state.Counts.Maximize(state.Theta), Array.ConvertAll(state.Pairs, Shares));

    private State Step(State state) => Update(state) is var (theta, rows) ? At(theta, rows) : state;

    // The transitions are extrapolated in logarithms, and the step's length is measured on their roots.
    private (State Landed, double Length) Jump(State from, State first, double reach)
    {
        var (theta, rows) = Update(first);
        var (x0, x1, slope, bend) = (from.Values, first.Values, 0.0, 0.0);
        double[] x2 = [.. theta, .. rows.SelectMany(own => own)];
        for (var at = 0; at < x2.Length; at++)
        {
            var (a, b, c) =
                at < theta.Length
                    ? (x0[at], x1[at], x2[at])
                    : (Math.Sqrt(x0[at]), Math.Sqrt(x1[at]), Math.Sqrt(x2[at]));
            (slope, bend) = (slope + ((b - a) * (b - a)), bend + ((c - (2 * b) + a) * (c - (2 * b) + a)));
        }

        var length = Math.Clamp(Math.Sqrt(slope / (bend + 1e-300)), 1, reach);
        for (var at = 0; at < x2.Length; at++)
        {
            x2[at] =
                at < theta.Length
                    ? Acceleration.JumpChance(x0[at], x1[at], x2[at], length)
                    : Acceleration.JumpMass(x0[at], x1[at], x2[at], length);
        }

        return (Step(At(x2[..theta.Length], [.. x2.Skip(theta.Length).Chunk(even.Rows.Count).Select(Shares)])), length);
    }

    private State At(double[] theta, double[][] rows)
    {
        var tables = Array.ConvertAll(rows, own => new ForwardBackward.Tables(Law(own), test, theta));
        var sums = map.Map(blocks.Length, b =>
        {
            var own = tables[blocks[b].Group];
            var (chain, answers, pairs, log) = (
                new ForwardBackward(own),
                new Vector<double>[own.Chances.Length],
                new Vector<double>[own.Rows.Length],
                0.0
            );
            foreach (var person in blocks[b].Persons)
            {
                log += chain.Smooth(person);
                chain.AddTo(person, answers, pairs);
            }

            return (Answers: answers, Pairs: pairs, Log: log);
        });
        var (successes, trials, moves) = (
            new double[theta.Length],
            new double[theta.Length],
            Array.ConvertAll(rows, own => new double[own.Length])
        );
        foreach (var ((g, _), (answers, pairs, _)) in blocks.Zip(sums))
        {
            for (var at = 0; at < moves[g].Length; at++)
            {
                moves[g][at] += rows[g][at] * tables[g].At(pairs, at / count, at % count);
            }

            for (var at = 0; at < test.Q.ItemCount * count; at++)
            {
                var (j, l) = Math.DivRem(at, count);
                var (slot, right) = (
                    test.SlotOf(j, start.Patterns.Items[l].Words),
                    tables[g].At(answers, (2 * j) + 1, l)
                );
                (successes[slot], trials[slot]) = (
                    successes[slot] + right,
                    trials[slot] + right + tables[g].At(answers, 2 * j, l)
                );
            }
        }

        return new(theta, rows, sums.Sum(own => own.Log), ItemCounts.Own(test, successes, trials), moves);
    }

    // Parameters with the E-step at them: the items' counts, and each group's persons in every transition.
    private sealed record State(
        double[] Theta,
        double[][] Rows,
        double LogLikelihood,
        ItemCounts Counts,
        double[][] Pairs
    )
    {
        public double[] Values => field ??= [.. Theta, .. Rows.SelectMany(own => own)];
    }
}
