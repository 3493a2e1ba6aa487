namespace Slam.Core;

/// <summary>The paper's population: listed patterns, each with a potential Δ, and the rule that updates them.</summary>
internal sealed record PatternList(ValueList<AttributePattern> Patterns, ValueList<double> Potentials, ShareRule Rule)
{
    public double[] Shares => Proportion.Of(Potentials.Items);

    /// <summary>The patterns' weights in the E-step.</summary>
    public double[] Weights => Rule.Weights(Potentials.Items);

    public static PatternList Starting(SlamModel start, double sampleSize, ShareRule rule) =>
        new(start.Patterns, [.. start.Proportions.Select(share => rule.StartingPotential(share * sampleSize))], rule);

    /// <summary>The M-step: the next potentials.</summary>
    public double[] Update(ValueList<double> expectedPersons)
    {
        var potentials = expectedPersons.ToArray();
        for (var l = 0; l < potentials.Length; l++)
        {
            potentials[l] = Rule.Potential(potentials[l]);
        }

        return potentials;
    }

    public double Penalty(double sampleSize) => Rule.Penalty(Potentials.Items, sampleSize);

    /// <summary>The patterns whose share exceeds ρ and whose Δ is above its least value, and the commonest.</summary>
    public int[] Selected(ValueList<double> expectedPersons, double threshold)
    {
        var (shares, commonest) = (Shares, expectedPersons.IndexOf(expectedPersons.Max()));

        // A strong penalty leaves so little in all that the least Δ, which stands for nobody, could pass the threshold.
        bool Passes(int l) => shares[l] > threshold && Potentials[l] > 1.001 * Rule.Potential(0);
        return [.. Enumerable.Range(0, shares.Length).Where(l => !Rule.Selects || Passes(l) || l == commonest)];
    }
}
