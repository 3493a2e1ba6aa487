namespace Slam.Core;

/// <summary>The exact posterior under <see cref="FreeTransitions"/>. At each occasion it is that of a list.</summary>
internal sealed class FreePosterior(
    OccasionModel model,
    ForwardBackward chain,
    ExactPosterior[] lists,
    double[][] holders
) : SeriesPosterior(model)
{
    private double logLikelihood;

    public override int Count => Own.Count;

    public override double Heaviest => Own.Heaviest;

    private ExactPosterior Own => lists[Occasion];

    public override WeightedState this[int state] => Own[state];

    public override Evidence Evidence() => new(logLikelihood, 0);

    public override void Mastery(Span<double> mastery) => Own.Mastery(mastery);

    public override PosteriorMode Mode() => Own.Mode();

    public override double Of(AttributePattern pattern) => Own.Of(pattern);

    public override (double Whole, double InClass) Hits(AttributePattern pattern) => Own.Hits(pattern);

    public override double AllRight(int first, int last) => Own.AllRight(first, last);

    protected override void Infer(AnswerSeries series) => logLikelihood = chain.Smooth(series);

    protected override void Focus() => Own.Set(chain.Posterior(Occasion));

    protected override void Moves(Span<double> gained, Span<double> lost)
    {
        gained.Clear();
        lost.Clear();
        for (var pair = 0; pair < Count * Count; pair++)
        {
            var (from, to) = Math.DivRem(pair, Count);
            var mass = chain.Pair(Occasion, from, to);
            for (var k = 0; k < holders.Length; k++)
            {
                gained[k] = Math.Min(1, gained[k] + (mass * (1 - holders[k][from]) * holders[k][to]));
                lost[k] = Math.Min(1, lost[k] + (mass * holders[k][from] * (1 - holders[k][to])));
            }
        }
    }
}
