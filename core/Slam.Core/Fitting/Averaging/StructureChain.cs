namespace Slam.Core;

/// <summary>One draw of one group's parameters from their posterior.</summary>
/// <param name="Probabilities">The items' probabilities, combination by combination.</param>
/// <param name="Slopes">Their slopes on the general ability, if they have any.</param>
/// <param name="Patterns">The patterns that the structural parameters refer to, if they do.</param>
/// <param name="Structure">The structural parameters, in the order of the model's <see cref="StructureChain"/>.</param>
internal sealed record ParameterDraw(
    ValueList<double> Probabilities,
    ValueList<double> Slopes,
    ValueList<AttributePattern> Patterns,
    ValueList<double> Structure
)
{
    /// <summary>Further digits would be noise, and would fill the saved fit.</summary>
    public static ValueList<double> Rounded(IEnumerable<double> values) =>
        [.. values.Select(value => Math.Round(value, 5) + 0.0)];
}

/// <summary>A structural model's part of a Gibbs sampler over all parameters: its own, and the persons' attributes.</summary>
internal abstract class StructureChain(Responses rows, AttributePattern[] first)
{
    /// <summary>The persons, each of weight 1.</summary>
    public Responses Rows => rows;

    /// <summary>Each person's present pattern.</summary>
    public ulong[][] Patterns { get; } = Array.ConvertAll(first, pattern => pattern.Words.ToArray());

    /// <summary>Each person's present point of the ability.</summary>
    public int[] Points { get; } = new int[first.Length];

    /// <summary>Draws the persons given the items, and then the structural parameters given the persons.</summary>
    public abstract void Step(ItemParameters items, ValueList<double> slopes, ref RandomStream random);

    /// <summary>The structural parameters, as a <see cref="ParameterDraw"/> holds them.</summary>
    public abstract (ValueList<AttributePattern> Patterns, ValueList<double> Structure) Save(ref RandomStream random);
}
