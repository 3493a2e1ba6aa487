using static Slam.Core.TraceModel;

namespace Slam.Core;

/// <summary>An estimate of knowledge tracing.</summary>
/// <param name="Model">The parameters.</param>
/// <param name="Freedom">Their effective number.</param>
/// <param name="Passes">How often the log was gone through.</param>
/// <param name="LastGain">The rise of the log-likelihood an answer in the last pass.</param>
internal sealed record TraceEstimate(TraceModel Model, double Freedom, int Passes, double LastGain);

/// <summary>
/// Maximises the posterior of all parameters under the likelihood of each attempt given the earlier ones, by stochastic
/// gradient over batches of learners, and learns the priors between passes. A working buffer of one estimate.
/// </summary>
internal sealed class TraceEstimator
{
    private const int UsualPasses = 8,
        UsualBatches = 48,
        AnswersABatch = 16_000,
        AnswersABlock = 1_200,
        MostBlocks = 16;

    private readonly AnswerLog log;
    private readonly TraceTables tables;
    private readonly TraceSlopes slopes;
    private readonly TraceGradient[] blocks;
    private readonly ParameterLevel[] levels;
    private readonly float[][] spreads;
    private readonly int[] learners;
    private readonly int batches;
    private readonly bool learnsPriors;

    private TraceEstimator(AnswerLog log, TraceStart start)
    {
        var first = start.Model;
        var model = first with
        {
            Common = new(first.Common.ToArray()),
            Skills = new(first.Skills.ToArray()),
            Items = new(first.Items.ToArray()),
            Details = new(first.Details.ToArray()),
        };
        (this.log, tables) = (log, model.Tables);
        (slopes, learners) = (new(tables), [.. Enumerable.Range(0, log.PersonCount).Where(i => log.Of(i).Length > 0)]);
        batches = Math.Min(Math.Max(UsualBatches, log.Count / AnswersABatch), (learners.Length + 1) / 2);
        blocks =
        [
            .. Enumerable
                .Range(0, Math.Clamp(log.Count / batches / AnswersABlock, 1, MostBlocks))
                .Select(_ => new TraceGradient(tables)),
        ];
        var all = first.Spreads.Items;
        spreads = [all[..SkillWidth], all[SkillWidth..^DetailWidth], all[^DetailWidth..]];
        var (answers, holds) = (start.Answers, start.IsHeld.Contains(true));
        int[] held = Array.ConvertAll(start.IsHeld, isHeld => isHeld ? SkillWidth / TraceGrid.Count : 0);
        int[] ofSkills = [.. model.Q.ItemsOfAttribute.Select(items => items.Sum(j => answers[j]))];
        // What a skill's items ask is its meaning, so an earlier skill keeps that. Under held items it keeps its rates too.
        var kept = (SkillWidth / TraceGrid.Count) - (holds ? 0 : 1);
        int[] heldSkills = [.. ofSkills.Select((_, k) => start.Carried.Contains(k) ? kept : 0)];

        // The priors need enough batches to show the information. Held values say nothing of theirs.
        learnsPriors = batches >= 8 && start.Carried.Count == 0 && !holds;
        levels =
        [
            new(
                model.Common.Items,
                slopes.Common,
                start.Means,
                start.CommonSpreads,
                [log.Count],
                [holds ? kept : heldSkills.Max()]
            ),
            new(model.Skills.Items, slopes.Skills, new float[SkillWidth], spreads[0], ofSkills, heldSkills),
            new(model.Items.Items, slopes.Items, new float[ItemWidth], spreads[1], answers, held),
            new(
                model.Details.Items,
                slopes.Details,
                new float[DetailWidth],
                spreads[2],
                [.. model.Detailed.Select(j => answers[j])],
                [.. model.Detailed.Select(j => held[j])]
            ),
        ];
    }

    /// <param name="log">At least one attempt, and no blanks.</param>
    /// <param name="start">The first values.</param>
    /// <param name="effort">Multiplies the passes.</param>
    /// <param name="key">Shuffles the learners.</param>
    /// <param name="map">Runs the blocks of each batch.</param>
    /// <param name="onPass">Told how many of how many passes are done.</param>
    public static TraceEstimate Run(
        AnswerLog log,
        TraceStart start,
        Effort effort,
        RandomKey key,
        BlockMap map,
        Action<int, int>? onPass = null
    ) => new TraceEstimator(log, start).Run(effort, key, map, onPass);

    // Six digits are all that the filter keeps, and a saved fit is the shorter for four.
    private static ValueList<float> Rounded(IEnumerable<float> values) =>
        [.. values.Select(value => (float)Math.Round(value, 4) + 0f)];

    private TraceEstimate Run(Effort effort, RandomKey key, BlockMap map, Action<int, int>? onPass)
    {
        // A small log needs more passes to make enough steps, and a large one makes them in fewer.
        var ratio = (double)UsualBatches / batches;
        var usual = Math.Clamp(UsualPasses * (ratio > 1 ? ratio : Math.Sqrt(ratio)), 3, 96);
        var passes = Math.Max(2, (int)Math.Round(effort.Scale * usual));
        var (last, gain, turn) = (0.0, 0.0, Math.Max(1, passes / UsualPasses));
        for (var pass = 0; pass < passes; pass++)
        {
            onPass?.Invoke(pass, passes);
            var sum = Pass(pass, passes, key.Split(pass).Stream(), map);
            (gain, last) = ((sum - last) / log.Count, sum);

            // The priors wait until the values have spread.
            if (learnsPriors && pass >= turn && pass < passes - turn && pass % turn == 0)
            {
                Array.ForEach(levels[1..], level => level.LearnSpreads());
            }
        }

        var model = tables.Model;
        model = model with
        {
            Common = Rounded(model.Common),
            Skills = Rounded(model.Skills),
            Items = Rounded(model.Items),
            Details = Rounded(model.Details),
            Spreads = Rounded(spreads.SelectMany(own => own)),
        };
        return new(model, levels.Sum(level => level.Freedom()), passes, gain);
    }

    private double Pass(int pass, int passes, RandomStream random, BlockMap map)
    {
        var (cuts, sum) = (Shuffle(ref random), 0.0);
        for (var batch = 0; batch < batches; batch++)
        {
            var first = batch * blocks.Length;
            map.Run(blocks.Length, b =>
            {
                blocks[b].Clear();
                foreach (var learner in learners.AsSpan(cuts[first + b]..cuts[first + b + 1]))
                {
                    blocks[b].Add(log, learner);
                }
            });
            slopes.Add(blocks);
            sum += blocks.Sum(block => block.LogLikelihood);

            // The pace falls to 0. An item may be met once a pass, so its step must last that long.
            var step = (pass * batches) + batch;
            var pace = MathF.Min(1, 1.5f * (1 - (step / ((float)passes * batches))));
            for (var level = 0; level < levels.Length; level++)
            {
                levels[level].Climb(step + 1, batches, pace, level < 2 ? 0.2f : MathF.Min(0.2f, 4f / batches));
            }

            tables.Refresh();
        }

        return sum;
    }

    // Where each block of the pass starts among the learners, so that all have about as many attempts.
    private int[] Shuffle(ref RandomStream random)
    {
        for (var i = learners.Length - 1; i > 0; i--)
        {
            var other = random.NextInt(i + 1);
            (learners[i], learners[other]) = (learners[other], learners[i]);
        }

        var (cuts, at, done) = (new int[(batches * blocks.Length) + 1], 0, 0L);
        for (var cut = 1; cut < cuts.Length; cuts[cut++] = at)
        {
            for (; done < (long)log.Count * cut / (cuts.Length - 1); at++)
            {
                done += log.Of(learners[at]).Length;
            }
        }

        return cuts;
    }
}
