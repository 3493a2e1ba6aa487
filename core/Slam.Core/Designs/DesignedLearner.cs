namespace Slam.Core;

/// <summary>A learner of a <see cref="LogDesign"/>.</summary>
internal sealed class DesignedLearner : ISimulatedLearner
{
    private const double Day = 86_400;

    private readonly Truth truth;
    private readonly bool[] held;

    // When each skill was last practised; NaN if never.
    private readonly double[] practised;
    private RandomStream random;
    private double ability,
        now;

    public DesignedLearner(Truth truth, RandomKey key)
    {
        (this.truth, random) = (truth, key.Stream());
        ability = random.NextNormal();
        held = Array.ConvertAll(truth.Starts, start => Happens(start, truth.Design.AbilitySlope));
        practised = Array.ConvertAll(held, _ => double.NaN);
    }

    public bool Answer(int item, double time)
    {
        var (design, skills) = (truth.Design, truth.Design.Q.AttributesOfItem[item]);
        now = time;
        Array.ForEach(skills, Fade);
        var isRight = Happens(skills.All(k => held[k]) ? truth.Highs[item] : truth.Lows[item], design.AbilitySlope / 2);
        foreach (var k in skills)
        {
            (held[k], practised[k]) = (held[k] || Happens(truth.Learning[k], design.AbilitySlope / 2), now);
        }

        ability = (Math.Sqrt(1 - (design.Drift * design.Drift)) * ability) + (design.Drift * random.NextNormal());
        return isRight;
    }

    public AttributePattern Finish()
    {
        for (var k = 0; k < held.Length; k++)
        {
            Fade(k);
        }

        return AttributePattern.FromBits(held.Select(has => has ? 1 : 0));
    }

    private bool Happens(double logOdds, double slope) =>
        random.NextDouble() < Logistic.Chance(logOdds + (slope * ability));

    private void Fade(int skill) =>
        held[skill] &=
            double.IsNaN(practised[skill])
            || random.NextDouble() < Math.Exp(-truth.Design.Forgetting * (now - practised[skill]) / Day);

    /// <summary>The log-odds, at average ability, of each skill's start and learning, and of each item without and with its skills.</summary>
    internal sealed record Truth(LogDesign Design, double[] Starts, double[] Learning, double[] Lows, double[] Highs)
    {
        public static Truth Of(LogDesign design, RandomKey key)
        {
            double[] Draw(int part, int count, double low, double high) =>
                [.. key.Split(part).Uniforms().Take(count).Select(u => Logistic.LogOdds(low + (u * (high - low))))];
            var (skills, items) = (design.Q.AttributeCount, design.Q.ItemCount);
            return new(
                design,
                Draw(0, skills, 0.2, 0.6),
                Draw(1, skills, 0.05, 0.25),
                Draw(2, items, 0.1, 0.3),
                Draw(3, items, 0.8, 0.95)
            );
        }
    }
}
