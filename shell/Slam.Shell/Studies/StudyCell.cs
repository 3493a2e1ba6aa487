using Slam.Core;

namespace Slam.Shell;

/// <summary>One way in which a study's cells differ, and a cell's level of it.</summary>
/// <param name="Name">Such as <c>K</c>.</param>
/// <param name="Level">Such as <c>20</c>.</param>
public sealed record StudyFactor(string Name, string Level)
{
    /// <summary>As in <c>K=20</c>.</summary>
    public override string ToString() => $"{Name}={Level}";
}

/// <summary>What Gu and Xu (2019) report for a method in a cell.</summary>
/// <param name="Method">The name of the same method here.</param>
/// <param name="Precision">1 − FDR.</param>
/// <param name="TruePositiveRate">TPR.</param>
public sealed record PublishedResult(string Method, double Precision, double TruePositiveRate)
{
    /// <summary>The mean of TPR and 1 − FDR.</summary>
    public double Accuracy => StudyMeasures.AccuracyOf(TruePositiveRate, Precision);
}

/// <summary>One design of a study.</summary>
/// <param name="Factors">The levels that label it in tables.</param>
/// <param name="Design">How its data are drawn.</param>
public sealed record StudyCell(ValueList<StudyFactor> Factors, SimulationDesign Design)
{
    /// <summary>The paper's figures for this design, if it has any.</summary>
    public ValueList<PublishedResult> Published { get; init; } = [];

    /// <summary>
    /// The design, if the population has too many patterns to list. <see cref="Design"/> then gives only its test, its
    /// noise, its missing answers and N.
    /// </summary>
    public Reported<PopulationDesign> Population =>
        Shape is { } shape
            ? Reported<PopulationDesign>.Of(
                new(shape, Design.Q, Design.Persons)
                {
                    Model = Design.Model,
                    Noise = Design.Noise,
                    NoiseSpread = Design.NoiseSpread,
                    MissingRate = Design.MissingRate,
                    Components = Components,
                    Correlation = Correlation,
                }
            )
            : Reported<PopulationDesign>.Not("the population is a list of patterns");

    internal PopulationShape? Shape { get; init; }

    /// <summary>How the answers break the model that is fitted.</summary>
    internal Departure Departure { get; init; }

    internal int Components { get; init; }

    internal double Correlation { get; init; }

    /// <summary>The levels in one line, as in <c>noise=0.2 K=20 N=150</c>.</summary>
    public string Name => string.Join(' ', Factors);

    /// <summary>The cell with these levels.</summary>
    public static StudyCell From(IEnumerable<StudyFactor> factors, SimulationDesign design) =>
        new(ValueList.From(factors), design);

    /// <summary>The cell with these levels, whose population has too many patterns to list.</summary>
    public static StudyCell FromPopulation(IEnumerable<StudyFactor> factors, PopulationDesign design) =>
        From(
            factors,
            new()
            {
                Q = design.Q,
                Persons = design.Persons,
                Model = design.Model,
                Noise = design.Noise,
                NoiseSpread = design.NoiseSpread,
                MissingRate = design.MissingRate,
            }
        ) with
        {
            Shape = design.Shape,
            Components = design.Components,
            Correlation = design.Correlation,
        };
}
