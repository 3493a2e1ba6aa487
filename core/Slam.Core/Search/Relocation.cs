namespace Slam.Core;

/// <summary>
/// An M-step for the patterns themselves: each moves to where its persons' answers fit best, as far as edits lead. The
/// persons of a class fix together what none of them fixes alone. θ is estimated anew for every place tried, because a
/// θ that has adapted to a wrong pattern would hold it there.
/// </summary>
internal sealed class Relocation
{
    private const int MostRounds = 12;
    private const int StepsPerRound = 5;

    private readonly SearchContext context;

    // The answers pooled in each group, and what one more profile would add to each group's fit.
    private readonly double[] successes;
    private readonly double[] trials;
    private readonly double[] gains;

    /// <summary>Pools the answers of these patterns.</summary>
    public Relocation(SearchContext context, IEnumerable<AttributePattern> patterns, IEnumerable<Profile> profiles)
    {
        var groups = context.Measurement.TotalGroups;
        (this.context, successes, trials, gains) = (
            context,
            new double[groups],
            new double[groups],
            new double[groups]
        );
        foreach (var (pattern, profile) in patterns.Zip(profiles))
        {
            Pool(pattern, profile, 1);
        }
    }

    public double[] Theta => context.Prior.Smoothed(successes, trials);

    /// <summary>Alternates relocation with a few steps of EM until no pattern moves.</summary>
    public static Trial Settle(Trial trial)
    {
        var context = trial.Context;
        for (var round = 0; round < MostRounds; round++)
        {
            var (relocation, shares, moved) = (
                new Relocation(context, trial.Patterns, trial.Profiles),
                trial.Shares,
                false
            );
            for (var l = 0; l < shares.Length; l++)
            {
                relocation.Pool(shares[l].Pattern, trial.Profiles[l], -1);
                shares[l] = shares[l] with { Pattern = relocation.Best(shares[l].Pattern, trial.Profiles[l]) };
                relocation.Pool(shares[l].Pattern, trial.Profiles[l], 1);
                moved |= shares[l].Pattern != trial.Patterns[l];
            }

            if (!moved)
            {
                break;
            }

            trial = context.Refit(shares, relocation.Theta, StepsPerRound);
        }

        return trial.State.Iteration == StepsPerRound ? context.Refit(trial.Shares, trial.State.Theta) : trial;
    }

    /// <summary>Refits a proposal and settles it.</summary>
    public static Trial Settle(SearchContext context, IEnumerable<Share> shares, double[] theta) =>
        Settle(context.Refit(shares, theta, StepsPerRound));

    /// <summary>The best place for a profile that is not pooled, climbing from an allowed pattern.</summary>
    public AttributePattern Best(AttributePattern start, Profile profile)
    {
        var measurement = context.Measurement;
        Array.Fill(gains, double.NaN);
        var (current, edited) = (start.Words.ToArray(), new ulong[start.Words.Length]);
        var held = new double[measurement.Q.ItemCount];
        for (var j = 0; j < held.Length; j++)
        {
            held[j] = Gain(j, current, profile);
        }

        var best = start;
        for (var moved = true; moved; best = moved ? new(start.Length, [.. current]) : best)
        {
            moved = false;
            foreach (var edit in context.Edits.Around(best))
            {
                if (edit.Apply(current, edited) && Change(edit, edited, held, profile) > 1e-6)
                {
                    (current, edited, moved) = (edited, current, true);
                    foreach (var j in edit.Items)
                    {
                        held[j] = Gain(j, current, profile);
                    }
                }
            }
        }

        return ReferenceEquals(best, start) ? start : context.Space.Representative(best)!;
    }

    public void Pool(AttributePattern pattern, Profile profile, int sign)
    {
        for (var j = 0; j < profile.Trials.Length; j++)
        {
            var slot = context.Measurement.SlotOf(j, pattern.Words);
            trials[slot] = Math.Max(0, trials[slot] + (sign * profile.Trials[j]));
            successes[slot] = Math.Clamp(successes[slot] + (sign * profile.Successes[j]), 0, trials[slot]);
        }
    }

    private static double Binomial(double right, double all) =>
        (right * Math.Log(right / all)) + ((all - right) * Math.Log(1 - (right / all)));

    private double Change(Edit edit, ulong[] edited, double[] held, Profile profile)
    {
        var change = 0.0;
        foreach (var j in edit.Items)
        {
            change += Gain(j, edited, profile) - held[j];
        }

        return change;
    }

    private double Gain(int item, ulong[] pattern, Profile profile)
    {
        var slot = context.Measurement.SlotOf(item, pattern);
        if (double.IsNaN(gains[slot]))
        {
            var weight = context.Prior.Weights[slot];
            var (right, all) = (successes[slot] + (weight * context.Prior.Means[slot]), trials[slot] + weight);

            // The last term is Laplace's: a group that the profile would have to itself fits well only by having a free
            // θ.
            gains[slot] =
                Binomial(right + profile.Successes[item], all + profile.Trials[item])
                - Binomial(right, all)
                - (0.5 * Math.Log(1 + (profile.Trials[item] / all)));
        }

        return gains[slot];
    }
}
