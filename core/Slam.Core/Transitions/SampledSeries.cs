namespace Slam.Core;

/// <summary>The posterior under <see cref="AttributeTransitions"/>: equal draws of a <see cref="SeriesChain"/>, and its mean probabilities.</summary>
internal sealed class SampledSeries(OccasionModel model, SeriesChain chain, int draws) : SeriesPosterior(model)
{
    private const int Discarded = 10;

    private readonly int attributes = model.Test.Q.AttributeCount;
    private readonly byte[][] states = [.. Enumerable.Range(0, draws).Select(_ => new byte[chain.Held.Length])];
    private readonly int[] points = new int[draws];
    private readonly (double Holds, double Gains, double Loses)[] sums = new (double, double, double)[
        chain.Held.Length
    ];
    private readonly AttributePattern[] patterns = new AttributePattern[draws];
    private AnswerSeries person;
    private Evidence? evidence;

    public override int Count => draws;

    public override double Heaviest => 1.0 / draws;

    public override WeightedState this[int state] =>
        new(patterns[state].Words, 1.0 / draws, AbilityLanes.Ability(points[state]));

    /// <summary>By the identity of Chib (1995): the joint probability of a likely state, over the mean probability that a sweep ends there.</summary>
    public override Evidence Evidence()
    {
        if (evidence is null)
        {
            var likely = Likely();
            chain.Load(person, likely, 0);
            var (joint, logs) = (chain.LogJoint(), new double[draws]);
            for (var d = 0; d < draws; d++)
            {
                chain.Load(person, states[d], points[d]);
                logs[d] = chain.Force(likely);
            }

            // Successive draws are alike, so the variance is that of four runs. The logarithm of a mean is too low by half of it.
            var top = logs.Max();
            double[] runs = [.. logs.Chunk(draws / 4).Select(run => run.Average(log => Math.Exp(log - top)))];
            var mean = runs.Average();
            var variance = runs.Sum(run => Math.Pow((run / mean) - 1, 2)) / (runs.Length * (runs.Length - 1));
            evidence = new(joint - top - Math.Log(mean) - (variance / 2), Math.Sqrt(variance));
        }

        return (Evidence)evidence;
    }

    public override void Mastery(Span<double> mastery)
    {
        for (var k = 0; k < attributes; k++)
        {
            mastery[k] = Math.Clamp(sums[(Occasion * attributes) + k].Holds / draws, 0, 1);
        }
    }

    /// <summary>The commonest draw, unless the pattern of the likelier values is as common. One draw alone shows nothing.</summary>
    public override PosteriorMode Mode()
    {
        var (likely, (commonest, count)) = (
            PatternOf(Likely()),
            patterns.CountBy(pattern => pattern).MaxBy(entry => entry.Value)
        );
        var mode = count > 1 && Of(commonest) > Of(likely) ? commonest : likely;
        return new(mode, Of(mode), Of(mode), 0);
    }

    /// <summary>Its share of the draws, but no more than the probability of any of its values, which is known far better.</summary>
    public override double Of(AttributePattern pattern)
    {
        var chance = (double)patterns.Count(pattern.Equals) / draws;
        for (var k = 0; k < attributes; k++)
        {
            chance = Math.Min(
                chance,
                Math.Abs(1 - Bits.Get(pattern.Words, k) - (sums[(Occasion * attributes) + k].Holds / draws))
            );
        }

        return chance;
    }

    public override (double Whole, double InClass) Hits(AttributePattern pattern) =>
        (Of(pattern), (double)patterns.Count(own => Model.Test.AnswerAlike(own.Words, pattern.Words)) / draws);

    public override double AllRight(int first, int last) =>
        patterns.Average(pattern =>
            Enumerable
                .Range(first, last - first + 1)
                .Aggregate(1.0, (chance, j) =>
                    chance * Model.Theta[Model.Copies.Split.SlotOf(Model.Copies.Of(j, Occasion), pattern.Words)]
                )
        );

    protected override void Infer(AnswerSeries series)
    {
        // The parameters' draws must not share their noise, so their values are part of the key.
        var random = series.Key.Split(BitConverter.DoubleToInt64Bits(chain.Tables.Graph.Nodes[0].Intercept)).Stream();
        (person, evidence) = (series, null);
        Array.Clear(sums);
        Array.Fill(states[0], (byte)1);
        chain.Load(series, states[0], AbilityLanes.Count / 2);
        for (var d = -Discarded; d < draws; d++)
        {
            chain.Sweep(ref random, d < 0 ? [] : sums);
            chain.Held.CopyTo(states[Math.Max(d, 0)], 0);
            points[Math.Max(d, 0)] = chain.Point;
        }
    }

    protected override void Focus()
    {
        for (var d = 0; d < draws; d++)
        {
            patterns[d] = PatternOf(states[d]);
        }
    }

    protected override void Moves(Span<double> gained, Span<double> lost)
    {
        for (var k = 0; k < attributes; k++)
        {
            var (_, gains, loses) = sums[(Occasion * attributes) + k];
            (gained[k], lost[k]) = (Math.Clamp(gains / draws, 0, 1), Math.Clamp(loses / draws, 0, 1));
        }
    }

    // Each attribute at its likelier value; or the last draw, if those values do not go together as well.
    private byte[] Likely()
    {
        byte[] rounded = Array.ConvertAll(sums, sum => (byte)(2 * sum.Holds > draws ? 1 : 0));
        chain.Load(person, rounded, 0);
        var joint = chain.LogJoint();
        chain.Load(person, states[^1], 0);
        return joint >= chain.LogJoint() ? rounded : states[^1];
    }

    private AttributePattern PatternOf(byte[] state)
    {
        var words = new ulong[Bits.Words(attributes)];
        for (var k = 0; k < attributes; k++)
        {
            words[k >> 6] |= (ulong)state[(Occasion * attributes) + k] << k;
        }

        return new(attributes, words);
    }
}
