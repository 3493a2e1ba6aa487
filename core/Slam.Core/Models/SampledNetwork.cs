namespace Slam.Core;

/// <summary>A network whose posteriors are sampled, as its patterns are too many or its items depend on the ability.</summary>
internal sealed class SampledNetwork(NetworkModel model, (SlamModel, NetworkFit)? stated) : FittedNetwork(model, stated)
{
    public override Reported<SlamModel> Enumerated =>
        Reported<SlamModel>.Not(
            AbilitySlopes.Count > 0
                ? "it needs items that depend on the attributes alone"
                : "it needs every pattern's share, and this network's patterns are too many"
        );

    public override int BlockSize => 128;

    public override IPosterior Open(int draws = 64, bool isWhole = true) => new PersonPosterior(Tables, draws, isWhole);

    public override PosteriorSums Sum(Responses responses, BlockMap map) =>
        new NetworkCounts(this, Tables, responses, map);

    public override Evidence Evidence(Responses responses, Effort effort, BlockMap map) =>
        NetworkEvidence.Of((NetworkModel)Content, responses, effort, map);

    public override double[] LogLikelihoods(ChainRows rows, BlockMap map) =>
        NetworkEvidence.ByRow((NetworkModel)Content, rows, sweeps: 8, map).LogLikelihoods;

    public override PosteriorDraws WeightedDraws(ChainRows rows, BlockMap map) => PosteriorDraws.Of(Tables, rows, map);

    public override PersonDraws EqualDraws(ChainRows rows, BlockMap map) => PersonDraws.Of(Tables, rows, map);

    public override LowerTriangle.VectorSource Score(ModelScore score, Responses responses) =>
        new SampledScore(Tables, score).Of(responses);
}
