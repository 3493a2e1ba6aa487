namespace Slam.Core;

/// <summary>How often the most probable pattern is right, as the posteriors themselves estimate it.</summary>
/// <param name="Test">The expected share of persons whose whole pattern is right.</param>
/// <param name="Attributes">For each attribute, the expected share of persons whose pattern is right about it.</param>
public sealed record ClassificationAccuracy(double Test, ValueList<double> Attributes)
{
    /// <summary>The accuracy of a model's classification of these persons.</summary>
    public static ClassificationAccuracy Of(SlamModel model, Responses responses, BlockMap? map = null) =>
        new ExpectedCounts(model, responses, map).Accuracy;
}
