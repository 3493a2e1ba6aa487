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

    public static Belief Of(FittedModel model, Responses answers)
    {
        using var posterior = model.Open(Classifier.Draws);
        posterior.Load(answers, 0);
        var (mode, mastery) = (posterior.Mode(), new double[model.Q.AttributeCount]);
        posterior.Mastery(mastery);
        WeightedState[] states =
        [
            .. Enumerable
                .Range(0, posterior.Count)
                .Select(state => posterior[state])
                .Where(state => state.Mass > Negligible),
        ];
        var belief = new Belief(
            new(
                mode.Pattern,
                mode.Posterior,
                mode.Ties,
                answers.ItemsAnswered(model.Q.Steps, 0),
                ValueList.Own(mastery)
            )
            {
                ClassPosterior = mode.ClassPosterior,
            },
            Array.ConvertAll(states, state => (float)state.Mass),
            Array.ConvertAll(states, state => state.Pattern.ToArray()),
            states.Sum(state => state.Mass * state.Ability)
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
