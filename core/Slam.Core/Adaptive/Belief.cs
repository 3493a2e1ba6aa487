using System.Runtime.InteropServices;

namespace Slam.Core;

/// <summary>A learner's posterior as weighted whole patterns, stored by attribute, with the classification that it gives.</summary>
internal sealed class Belief
{
    private const double Negligible = 1e-9;

    private Belief(PersonClassification classification, float[] masses, ulong[][] patterns, double ability) =>
        (Classification, Masses, Patterns, Ability, Holds) = (
            classification,
            masses,
            patterns,
            ability,
            new byte[classification.Mastery.Count][]
        );

    public PersonClassification Classification { get; }

    public float[] Masses { get; }

    public ulong[][] Patterns { get; }

    /// <summary>For each attribute and state, 1 if the state holds it.</summary>
    public byte[][] Holds { get; }

    /// <summary>The mean of the general ability.</summary>
    public double Ability { get; }

    public static Belief Of(Scorer scorer, Responses answers)
    {
        var q = scorer.Model.Q;
        using var posterior = scorer.Open(Classifier.Draws);
        posterior.Load(answers, 0);
        var verdict = new Classification.Verdict(posterior.Mode(), answers.ItemsAnswered(q.Steps, 0), posterior.Careless);
        var (mastery, states, ability) = (new double[q.AttributeCount], new Dictionary<AttributePattern, double>(), 0.0);
        posterior.Mastery(mastery);
        foreach (var state in posterior.States.Where(state => state.Mass > Negligible))
        {
            CollectionsMarshal.GetValueRefOrAddDefault(states, new(q.AttributeCount, state.Pattern.ToArray()), out _) += state.Mass;
            ability += state.Mass * state.Ability;
        }

        var belief = new Belief(
            verdict.With(ValueList.Own(mastery)),
            [.. states.Values.Select(mass => (float)mass)],
            [.. states.Keys.Select(pattern => pattern.Words)],
            ability
        );
        for (var k = 0; k < mastery.Length; k++)
        {
            belief.Holds[k] = belief.Column(k, mastery[k]);
        }

        return belief;
    }

    // An attribute that is the same in every state and yet in doubt was summed out, or is too nearly certain for the draws to
    // show the doubt. It is given its other value in a random share of the states.
    private byte[] Column(int k, double mastery)
    {
        var (column, held) = (new byte[Masses.Length], 0);
        for (var s = 0; s < column.Length; s++)
        {
            held += column[s] = (byte)Bits.Get(Patterns[s], k);
        }

        var doubt =
            held == 0 ? mastery
            : held == column.Length ? 1 - mastery
            : 0;
        var (random, owed) = (new RandomKey(k).Stream(), doubt > 1e-4 ? (int)Math.Ceiling(doubt * column.Length) : 0);
        for (var s = 0; owed > 0; s++)
        {
            if (random.NextInt(column.Length - s) < owed)
            {
                (column[s], owed) = ((byte)(1 - column[s]), owed - 1);
                Patterns[s][k >> 6] ^= 1UL << k;
            }
        }

        return column;
    }
}
