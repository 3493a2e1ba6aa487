namespace Slam.Core;

/// <summary>
/// An M-step for the patterns themselves: each moves to where its persons' answers fit best, as far as edits lead. The
/// persons of a class fix together what none of them fixes alone. θ is estimated anew for every place tried, because a
/// θ that has adapted to a wrong pattern would hold it there.
/// </summary>
internal sealed class Relocation
{
    private const int MostRounds = 12;
    private const int IterationsPerRound = 5;
    private const int ItemsInBlock = 256;

    private readonly SearchContext context;

    // The answers pooled in each combination.
    private readonly double[] successes;
    private readonly double[] trials;

    /// <summary>Pools the answers of these patterns.</summary>
    public Relocation(SearchContext context, IEnumerable<AttributePattern> patterns, IEnumerable<Profile> profiles)
    {
        var (combinations, items) = (context.Measurement.SlotCount, context.Measurement.Q.ItemCount);
        (this.context, successes, trials) = (context, new double[combinations], new double[combinations]);
        var pooled = patterns.Zip(profiles).ToArray();
        context.Map.Run((items + ItemsInBlock - 1) / ItemsInBlock, block =>
        {
            foreach (var (pattern, profile) in pooled)
            {
                Pool(pattern, profile, 1, block * ItemsInBlock, Math.Min(items, (block + 1) * ItemsInBlock));
            }
        });
    }

    public double[] Theta => context.Prior.Smoothed(successes, trials);

    /// <summary>Alternates relocation with a few steps of EM until no pattern moves.</summary>
    public static Trial Settle(Trial trial)
    {
        var context = trial.Context;
        for (var round = 0; round < MostRounds; round++)
        {
            var (relocation, shares) = (new Relocation(context, trial.Patterns, trial.Profiles), trial.Shares);
            if (!relocation.MoveInTurn(shares, trial.Profiles))
            {
                break;
            }

            trial = context.Refit(shares, relocation.Theta, IterationsPerRound);
        }

        return trial.State.Iteration == IterationsPerRound ? context.Refit(trial.Shares, trial.State.Theta) : trial;
    }

    /// <summary>Refits a proposal and settles it.</summary>
    public static Trial Settle(SearchContext context, IEnumerable<Share> shares, double[] theta) =>
        Settle(context.Refit(shares, theta, IterationsPerRound));

    /// <summary>The best place for a profile that is not pooled, climbing from an allowed pattern.</summary>
    public AttributePattern Best(AttributePattern start, Profile profile) => Best(start, profile, isPooled: false);

    // Each pattern sees the moves of those before it. Few move, so all are tried at once, and what was found beyond the
    // first that moves is thrown away.
    private bool MoveInTurn(Share[] shares, Profile[] profiles)
    {
        var (places, items, any) = (new AttributePattern[shares.Length], context.Measurement.Q.ItemCount, false);
        bool Moves(int l) => places[l] != shares[l].Pattern;
        for (var next = 0; next < shares.Length; next++)
        {
            // A block that knows of an earlier move has nothing to do. Whether it learns of it in time changes no result.
            var (from, known) = (next, shares.Length);
            context.Map.Run(shares.Length - from, worthSharing: items > ItemsInBlock / 2, offset =>
            {
                if (from + offset is var l && l < known)
                {
                    places[l] = Best(shares[l].Pattern, profiles[l], isPooled: true);
                    if (Moves(l))
                    {
                        known = l;
                    }
                }
            });
            while (next < shares.Length && !Moves(next))
            {
                next++;
            }

            if (next < shares.Length)
            {
                Pool(shares[next].Pattern, profiles[next], -1, 0, items);
                Pool(places[next], profiles[next], 1, 0, items);
                (shares[next], any) = (shares[next] with { Pattern = places[next] }, true);
            }
        }

        return any;
    }

    private AttributePattern Best(AttributePattern start, Profile profile, bool isPooled)
    {
        var (measurement, current, edited) = (context.Measurement, start.Words.ToArray(), start.Words.ToArray());
        using var gains = new CombinationGains(context, successes, trials, profile, isPooled ? start : null);
        var held = gains.Held;
        for (var j = 0; j < held.Length; j++)
        {
            held[j] = gains.Of(j, measurement.SlotOf(j, current));
        }

        var best = start;
        for (var moved = true; moved; best = moved ? new(start.Length, [.. current]) : best)
        {
            moved = false;
            foreach (var edit in context.Edits.Around(best))
            {
                var change = 0.0;
                foreach (var j in edit.Apply(current, edited) ? edit.Items : [])
                {
                    change += gains.Of(j, measurement.SlotOf(j, edited)) - held[j];
                }

                if (change > 1e-6)
                {
                    edited.CopyTo(current, 0);
                    moved = true;
                    foreach (var j in edit.Items)
                    {
                        held[j] = gains.Of(j, measurement.SlotOf(j, current));
                    }
                }

                edit.Undo(current, edited);
            }
        }

        return ReferenceEquals(best, start) ? start : context.Space.Representative(best)!;
    }

    private void Pool(AttributePattern pattern, Profile profile, int sign, int first, int end)
    {
        for (var j = first; j < end; j++)
        {
            var slot = context.Measurement.SlotOf(j, pattern.Words);
            trials[slot] = double.MaxNative(0, trials[slot] + (sign * profile.Trials[j]));
            successes[slot] = double.ClampNative(successes[slot] + (sign * profile.Successes[j]), 0, trials[slot]);
        }
    }
}
