namespace Slam.Core;

/// <summary>A model in which persons change. What needs independent persons with one pattern each is refused, with its reason.</summary>
internal abstract class FittedOverTime : FittedModel
{
    public override Latent Draw(double quantile, ref RandomStream random) => throw Unavailable();

    public override PosteriorSums Sum(Responses responses, BlockMap map) => throw Unavailable();

    public override double[] LogLikelihoods(ChainRows rows, BlockMap map) => throw Unavailable();

    public override PosteriorDraws WeightedDraws(ChainRows rows, BlockMap map) => throw Unavailable();

    public override PersonDraws EqualDraws(ChainRows rows, BlockMap map) => throw Unavailable();

    public override StructuralParameters Parameters(double persons, bool isReference, BlockMap map) =>
        throw Unavailable();

    public override AttributePattern[] ProposedOrders(BlockMap map) => throw Unavailable();

    /// <summary>The verdict where no theorem applies.</summary>
    protected static IdentifiabilityReport Undecided(string reason, string more)
    {
        var open = new ConditionResult(Core.Verdict.Unknown, reason);
        return new()
        {
            Explanation = $"{reason} {more}",
            ConditionsAB = open,
            ConditionC = open,
            GenericAB = open,
            GenericQ = open,
            Partial = open,
            Completeness = open,
            DinaConditions = open,
            Classes = 0,
        };
    }

    protected abstract ArgumentException Unavailable();
}
