using System.Runtime.InteropServices;

namespace Slam.Core;

/// <summary>A learner's posterior as weighted patterns, stored by attribute. It is quick and rough: items are chosen by it, but nothing is stated.</summary>
internal sealed class Belief
{
    private const double Negligible = 1e-9;

    // A sampler's draws, and the draws of the parameters that share them.
    private const int Sweeps = 48;
    private const int Models = 6;

    public Belief(Scorer scorer, Responses answers)
    {
        var (count, states) = (scorer.Model.Q.AttributeCount, new Dictionary<AttributePattern, float>());
        using var posterior = scorer.Thinned(Models).Open(Sweeps);
        posterior.Load(answers, 0);
        posterior.Mastery(Mastery = new double[count]);
        foreach (var state in posterior.States.Where(state => state.Mass > Negligible))
        {
            CollectionsMarshal.GetValueRefOrAddDefault(states, new(count, state.Pattern.ToArray()), out _) += (float)
                state.Mass;
            Ability += state.Mass * state.Ability;
        }

        (Masses, Patterns) = ([.. states.Values], [.. states.Keys.Select(pattern => pattern.Words)]);
        Holds = [.. Mastery.Select((_, k) => Array.ConvertAll(Patterns, pattern => (byte)Bits.Get(pattern, k)))];
        Attentive = 1 - (float)(posterior.Careless ?? 0);
        Unseen = scorer.Model.Enumerated.IsAvailable ? 0 : 4f / Sweeps;
    }

    /// <summary>Each attribute's probability, which is more precise than its share of a sampler's draws.</summary>
    public double[] Mastery { get; }

    public float[] Masses { get; }

    public ulong[][] Patterns { get; }

    /// <summary>For each attribute and state, 1 if the state holds it.</summary>
    public byte[][] Holds { get; }

    /// <summary>The probability that the answers depend on the attributes at all.</summary>
    public float Attentive { get; }

    /// <summary>The mean of the general ability.</summary>
    public double Ability { get; }

    /// <summary>About how much mass the states may miss: that of a few draws, or none if they are all that exist.</summary>
    public float Unseen { get; }
}
