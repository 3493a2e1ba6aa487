namespace Slam.Core;

/// <summary>The search's moves in the order in which they are tried, the cheap and likely ones first.</summary>
internal static class Descent
{
    /// <summary>The first proposal that lowers the criterion; null at a local minimum.</summary>
    public static Trial? Improve(Trial trial) => Proposals(trial).FirstOrDefault(proposal => proposal.Improves(trial));

    /// <summary>Improves a trial to a local minimum, or until it meets a set that is known to be one.</summary>
    public static Trial Descend(Trial trial, Trial? known = null)
    {
        while (trial.Patterns != known?.Patterns && Improve(trial) is { } better)
        {
            trial = better;
        }

        return trial;
    }

    /// <summary>A local minimum reached from new patterns alone.</summary>
    public static Trial Afresh(SearchContext context, RandomKey key, Trial? known = null) =>
        Descend(Relocation.Settle(context, Seeds.Fresh(context, key), context.Prior.Means), known);

    /// <summary>A local minimum reached by adding too many patterns and removing up to two; every fifth round, afresh.</summary>
    public static Trial Restart(Trial trial, int round, RandomKey key)
    {
        if (round % 5 == 4)
        {
            return Afresh(trial.Context, key, trial);
        }

        var random = key.Stream();
        var shares = trial.Shares.ToList<Share>();
        var added = Seeds.More(trial, Math.Max(5, shares.Count / 2), key);
        for (var removed = round % 3; removed > 0 && shares.Count > 0; removed--)
        {
            shares.RemoveAt(random.NextInt(shares.Count));
        }

        return Descend(Relocation.Settle(trial.Context, [.. shares, .. added], trial.Theta), trial);
    }

    private static IEnumerable<Trial> Proposals(Trial trial) =>
        new Func<Trial, IEnumerable<Trial>>[] { DropMove.Proposals, from => [Relocation.Settle(from)], EditMove.Proposals, RelabelMove.Proposals }
            .SelectMany(move => move(trial));
}
