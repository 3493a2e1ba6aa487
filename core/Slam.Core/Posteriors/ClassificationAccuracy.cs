namespace Slam.Core;

/// <summary>How often persons are classified rightly, as the posteriors themselves estimate it.</summary>
/// <param name="Test">The expected share of persons whose whole pattern is right.</param>
/// <param name="Attributes">For each attribute, the expected share of persons whose pattern is right about it.</param>
public sealed record ClassificationAccuracy(double Test, ValueList<double> Attributes)
{
    /// <summary>The expected share of persons whose class is right: the patterns that the test cannot tell apart.</summary>
    public double Class { get; init; } = Test;

    /// <summary>
    /// The attributes that the test leaves open for some persons. Their accuracy, and <see cref="Test"/>, then assume
    /// that the members of a class are equally common, or as common as a network's form makes them.
    /// </summary>
    public ValueList<int> Undetermined { get; init; } = [];

    /// <summary>Why the figures are likely too high, in which case no output shows them; empty if they stand.</summary>
    public string Withheld { get; init; } = "";

    /// <summary>
    /// The accuracy for these persons if the model is true. A diagnosis also allows for its having been fitted to them.
    /// </summary>
    public static ClassificationAccuracy Of(SlamModel model, Responses responses, BlockMap? map = null) =>
        From(AttributeMastery.Of(model), FittedModel.Of(model).Sum(responses, map ?? BlockMap.Sequential).Accuracies);

    internal static ClassificationAccuracy From(ValueList<AttributeMastery> mastery, double[] accuracies) =>
        new(accuracies[^2], [.. accuracies[..^2]])
        {
            Class = accuracies[^1],
            Undetermined = [.. mastery.Index().Where(k => k.Item.IsUndetermined).Select(k => k.Index)],
        };

    /// <summary>The figures in the order of <see cref="PosteriorSums.Accuracies"/>.</summary>
    internal double[] Figures => [.. Attributes, Test, Class];

    internal Reported<double> Stated(double figure) =>
        Withheld.Length == 0 ? Reported<double>.Of(figure) : Reported<double>.Not(Withheld);
}
