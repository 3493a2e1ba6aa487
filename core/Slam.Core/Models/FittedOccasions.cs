namespace Slam.Core;

/// <summary>
/// A latent transition model. It lists the patterns of its last occasion, and scores a row by all its person's answers. Rows are no
/// independent persons, so it refuses whatever takes them for such.
/// </summary>
internal sealed class FittedOccasions(OccasionModel model, LastOccasion stated) : FittedOverTime
{
    private const int EvidenceDraws = 64;

    public override string Name => OccasionSelection.Name;

    public override string Noun => "a latent transition model";

    public override string Summary => $"{model.Names.Count} occasions";

    public override OccasionModel OverOccasions => model;

    public override SlamModel Listed => field ??= stated.Listed with { Whole = new(this) };

    public override double ListedShare => stated.ListedShare;

    public override double LogLikelihoodError => stated.LogLikelihoodError;

    public override Reported<SlamModel> Enumerated =>
        Reported<SlamModel>.Not("every occasion has its own shares of the patterns");

    public override bool SumsClasses => stated.Listed.Spread is not null || model.Test.HiddenAttributes().Count == 0;

    public override int BlockSize => 128;

    /// <summary>A small group's transitions are drawn to their prior, and free ones are chosen only for large groups.</summary>
    public override double LeastGroupSize => 0;

    public override ReportLimits Quick => new(0, 0, 0) { TakesRows = false };

    protected override object Content => (model, stated);

    private Func<int, SeriesPosterior> Opener => field ??= model.Law.Opener(model);

    public override ValueList<AttributeMastery> Mastery() => stated.Mastery;

    public override IPosterior Open(int draws = 64, bool isWhole = true) => Opener(draws);

    public override Evidence Evidence(Responses responses, Effort effort, BlockMap map)
    {
        int[][] blocks =
        [
            .. (
                responses.Occasions.Names.Count > 0 ? responses.Occasions.FirstRows() : responses.InformativePersons()
            ).Chunk(BlockSize),
        ];
        var all = map.Map(blocks.Length, b =>
            {
                using var posterior = Opener(EvidenceDraws);
                return Array.ConvertAll(blocks[b], row =>
                {
                    posterior.Load(responses, row);
                    return posterior.Evidence();
                });
            })
            .SelectMany(block => block);
        return new(all.Sum(own => own.LogLikelihood), Math.Sqrt(all.Sum(own => own.Error * own.Error)));
    }

    public override Scorer At(ValueList<ParameterDraw> draws, FitSettings settings)
    {
        var count = model.Law.Values.Count;
        FittedModel Drawn(ParameterDraw draw)
        {
            var theta = model.Drifting.Count > 0 ? [.. draw.Structure.Skip(count)] : draw.Probabilities;
            Require.That(
                theta.Count == model.Theta.Count,
                nameof(draws),
                "A draw must have a probability for each combination of each item."
            );
            return new FittedOccasions(
                model with
                {
                    Theta = theta,
                    Law = model.Law.With([.. draw.Structure.Take(count)]),
                },
                stated
            );
        }

        return new(this, [.. draws.Select(Drawn)]);
    }

    public override Network Graph(Prerequisite[] orders) =>
        model.Law is AttributeTransitions law ? law.Networks[0] : base.Graph(orders);

    public override double Penalty(Fit fit) =>
        fit.Parts().Sum(part => part.Fitted.OverOccasions!.Law.ParameterCount) * Math.Log(Math.Max(fit.SampleSize, 1));

    /// <summary>The occasions can only add to what one of them shows, but no theorem says how much.</summary>
    public override IdentifiabilityReport Verdict(FitSettings settings, Responses? responses) =>
        Undecided(
            "No theorem covers occasions.",
            $"For the test by itself: {NetworkVerdict.Of(model.Test, responses, false, true).Explanation}"
        );

    public override Fit Estimate(Responses responses, MeasurementModel test, FitSettings settings, BlockMap map) =>
        throw OccasionSelection.WithoutRows();

    protected override ArgumentException Unavailable() => OccasionSelection.WithoutRows();
}
