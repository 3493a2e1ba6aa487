namespace Slam.Core;

/// <summary>
/// How a list of patterns weighs its patterns in the E-step and updates their potentials Δ. The paper's algorithms
/// differ in nothing else.
/// </summary>
internal abstract record ShareRule
{
    /// <summary>The power of the likelihood in the E-step.</summary>
    public virtual double Power => 1;

    /// <summary>Whether the E-step weighs the plain likelihood by the shares. Such rules can share one.</summary>
    public virtual bool HasPlainEStep => true;

    /// <summary>Whether patterns below the threshold are left out of the result.</summary>
    public virtual bool Selects => true;

    /// <summary>Whether a pattern's Δ is its expected persons, so that one near zero can neither jump nor rest.</summary>
    public virtual bool LetsPatternsFade => false;

    /// <summary>The least Δ, if the rule holds most patterns there.</summary>
    public virtual PotentialFloor? Floor => null;

    /// <summary>c and β count persons; the upper bound keeps their sum over the patterns finite.</summary>
    public static double CheckedMass(double value, string name) =>
        Require.Number(value, value is > 0 and <= 1e6, "positive and at most a million", name);

    /// <summary>The patterns' weights in the E-step.</summary>
    public virtual double[] Weights(double[] potentials) => Proportion.Of(potentials);

    /// <summary>Δ from a pattern's expected persons.</summary>
    public abstract double Potential(double expectedPersons);

    /// <summary>Δ in the first state, from the persons that the start gives a pattern.</summary>
    public virtual double StartingPotential(double persons) => persons;

    /// <summary>What the objective takes from the E-step's log-likelihood.</summary>
    public abstract double Penalty(double[] potentials, double sampleSize);

    /// <summary>
    /// Whether a jump along the path from one state's Δ to a later one's would end where steps end. Penalised
    /// objectives have many maxima, and a jump taken while patterns still rise and fall could choose another one than
    /// the paper's steps do; so by default no potential may have moved by more than a small share.
    /// </summary>
    public virtual bool MayExtrapolate(double[] earlier, double[] later)
    {
        for (var l = 0; l < earlier.Length; l++)
        {
            if (Math.Abs(later[l] - earlier[l]) > 0.02 * earlier[l])
            {
                return false;
            }
        }

        return true;
    }
}

/// <summary>Where a rule holds the patterns that it does not select.</summary>
/// <param name="Level">Their Δ.</param>
/// <param name="LeftAt">The expected persons at which a pattern leaves it.</param>
/// <param name="Above">The rule for the other patterns alone, given the sum of all Δ.</param>
internal sealed record PotentialFloor(double Level, double LeftAt, Func<double, ShareRule> Above);
