namespace Slam.Core;

/// <summary>The score of a model: the gradients of the persons' log-likelihoods, in the items' parameters and then its own.</summary>
internal sealed class ModelScore
{
    /// <summary>A slot or a pattern that holds less of a person than this is taken to be empty.</summary>
    public const double LeastPersons = 0.01;

    /// <param name="sums">The model with its persons.</param>
    /// <param name="trials">The answers of all groups, which give the items' parameters the same places in each.</param>
    /// <param name="isReference">As for <see cref="FittedModel.Parameters"/>.</param>
    public ModelScore(PosteriorSums sums, double[]? trials = null, bool isReference = true)
    {
        (Model, Structure) = (sums.Model, sums.Model.Parameters(sums.SampleSize, isReference, sums.Map));
        Free = new(
            Model.Items,
            Model.AbilitySlopes.Count > 0,
            trials ?? sums.Counts.Trials.Items,
            LeastPersons,
            Structure.Count
        );
    }

    public FittedModel Model { get; }

    public StructuralParameters Structure { get; }

    public FreeParameters Free { get; }

    /// <summary>The empirical information: the weighted sum of the gradients' outer products.</summary>
    public static PivotedCholesky Information(
        Responses responses,
        int count,
        Func<Responses, LowerTriangle.VectorSource> gradients,
        BlockMap map
    ) => new(LowerTriangle.OuterProducts(responses.PersonCount, count, () => gradients(responses), map), 1e-11);

    public LowerTriangle.VectorSource Of(Responses responses) => Model.Score(this, responses);
}
