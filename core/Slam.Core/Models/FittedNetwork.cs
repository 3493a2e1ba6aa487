namespace Slam.Core;

/// <summary>A higher-order model with a Bayesian network, whose patterns are few enough for exact sums.</summary>
/// <param name="model">The model.</param>
/// <param name="stated">What a fit says of it, if it is a fit's.</param>
internal class FittedNetwork(NetworkModel model, (SlamModel Listed, NetworkFit Fit)? stated) : FittedModel
{
    public override string Name => model.HasGeneralAbility ? Rivals.GeneralAbility : "network";

    public override PopulationKind Kind => PopulationKind.Network;

    public override bool SumsClasses => model.Measurement.HiddenAttributes().Count == 0;

    // Every pattern has a share of its own, so the listed ones stand for no class.
    public override SlamModel Listed =>
        field ??= (stated?.Listed ?? NetworkSelection.Listed(model).Model) with { Spread = null, Whole = new(this) };

    public override double ListedShare => stated?.Fit.ListedShare ?? NetworkSelection.Listed(model).Share;

    public override Reported<SlamModel> Enumerated => field ??= Reported<SlamModel>.Of(model.Expand());

    public override ItemParameters Items => model.Items;

    public override ValueList<double> AbilitySlopes => model.AbilitySlopes;

    public override double LogLikelihoodError => stated?.Fit.LogLikelihoodError ?? 0;

    public override string Noun => "a network";

    public override string Summary => $"a network with {model.Network.Edges.Count} edges";

    public override string WithoutRatioTest =>
        "a network has no likelihood-ratio test, because its estimates are in general drawn towards a prior and its graph is chosen from the data";

    public override string Gaps => model.Network.AllowsEveryPattern ? "" : "the prerequisites leave some all but empty";

    protected override object Content => model;

    protected NetworkTables Tables =>
        field ??= Origin is null
            ? new(model, new(model.Measurement), BlockMap.Sequential)
            : new(model, Origin.Tables.Cells, BlockMap.Sequential) { Plan = Origin.Tables.Plan };

    /// <summary>The model of which this is a draw, and whose Q and graph it has.</summary>
    private FittedNetwork? Origin { get; set; }

    private double[][] Chances => field ??= [.. Network.Abilities.Select(model.Network.ChancesAt)];

    public override ValueList<AttributeMastery> Mastery() => NetworkMastery.Of(model);

    public override Latent Draw(double quantile, ref RandomStream random)
    {
        var (point, words) = (model.Network.Ability.Weights.Pick(quantile), new ulong[Bits.Words(Q.AttributeCount)]);
        model.Network.Draw(Chances[point], ref random, words);
        return new(new(Q.AttributeCount, words), AbilityLanes.Ability(point));
    }

    public override PosteriorSums Sum(Responses responses, BlockMap map) =>
        new NetworkCounts(new(this, Table, responses, map), Tables);

    public override StructuralParameters Parameters(double persons, bool isReference, BlockMap map) =>
        NetworkParameters.Of(
            model,
            () => Enumerated.Value.Patterns,
            persons,
            model.HasGeneralAbility && (!isReference || model.Measurement.HoldsScale),
            map
        );

    public override Fit Estimate(Responses responses, MeasurementModel test, FitSettings settings, BlockMap map) =>
        NetworkSelection.Fit(responses, test, settings.WithGeneralAbility(model.HasGeneralAbility), map, null);

    public override Fit Refit(Fit fit, Responses[] parts, BlockMap map) =>
        parts.Length == 1
            ? base.Refit(fit, parts, map)
            : GroupEstimation.From(fit, parts, map).RefitNetworks(fit, group => group.Network.Value.Model.Network);

    public override StructureChain Chain(Responses rows, AttributePattern[] first, FitSettings settings) =>
        new NetworkChain(rows, first, model);

    public override Scorer At(ValueList<ParameterDraw> draws, FitSettings settings) =>
        new(
            this,
            [
                .. draws.Select(draw =>
                {
                    var drawn = (FittedNetwork)Of(NetworkChain.Model(model, draw));
                    drawn.Origin = this;
                    return drawn;
                }),
            ]
        );

    /// <summary>Each group pays for its own network. The items' slopes count once, and each further mean ability does.</summary>
    public override double Penalty(Fit fit) =>
        fit.Parts().Sum(group => NetworkFit.Ebic(group.Network.Value.Model, 0, fit.SampleSize, fit.Settings))
        - ((fit.Parts().Count - 1) * Math.Max(model.AbilityParameters - 1, 0) * Math.Log(Math.Max(fit.SampleSize, 1)));

    public override AttributePattern[] ProposedOrders(BlockMap map) => PrerequisiteSupport.Proposed(model);

    public override FittedModel Loosened(Loosening start) => start.Of(model.Network, model.HasGeneralAbility);

    public override Network Graph(Prerequisite[] orders) => model.Network;

    /// <summary>Under the items' prior, a parameter counts by the part of its precision that the answers give.</summary>
    public override double Freedom(double persons, double answers, BlockMap map)
    {
        // An answer holds about 0.2 of information on its log-odds.
        var (information, prior) = (0.2 * answers / Q.ItemCount, LearnedPrior.FirstSpread);
        static double Part(double ratio) => ratio / (ratio + 1);
        return NetworkFit.ParameterCount(model, [], uncharged: model.AbilityParameters)
            + (model.AbilityParameters * Part(information * prior.M33))
            + Enumerable
                .Range(0, Q.ItemCount)
                .Select(FreedomOf)
                .Where(count => count > 0)
                .Sum(count => count * Part(information * prior.M11 / count));
    }
}
