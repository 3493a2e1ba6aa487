namespace Slam.Core;

/// <summary>The search's moves in the order in which they are tried, the cheap and likely ones first.</summary>
internal static class Descent
{
    private static readonly ValueList<(SearchMove Kind, Func<Trial, Trial> Make)> Moves =
    [
        (SearchMove.Drop, DropMove.Improve),
        (SearchMove.Relocate, Relocation.Settle),
        (SearchMove.Edit, EditMove.Improve),
        (SearchMove.Relabel, RelabelMove.Improve),
    ];

    /// <summary>The result of the first kind of move that lowers the criterion; null at a local minimum.</summary>
    public static Transition<Trial, SearchMove>? Improve(Trial trial) =>
        Moves
            .Select(move => new Transition<Trial, SearchMove>(move.Make(trial), move.Kind))
            .FirstOrDefault(moved => moved.State.Improves(trial));

    /// <summary>Improves a trial to a local minimum, or until it meets a set that is known to be one.</summary>
    public static Trial Descend(Trial trial, Trial? known = null)
    {
        for (int kind = 0, idle = 0; idle < Moves.Count && trial.Patterns != known?.Patterns; )
        {
            var moved = Moves[kind % Moves.Count].Make(trial);
            (trial, kind, idle) = moved.Improves(trial) ? (moved, kind, 0) : (trial, kind + 1, idle + 1);
        }

        return trial;
    }

    /// <summary>
    /// A local minimum reached by adding too many patterns and removing up to two; every fifth round, afresh.
    /// </summary>
    public static Trial Restart(Trial trial, int round, RandomKey key, bool staysNear = false)
    {
        if (round % 5 == 4 && !staysNear)
        {
            var seeds = Seeds.Fresh(trial.Context, key, atLeast: 2 * trial.Patterns.Count);
            return Descend(Relocation.Settle(trial.Context, seeds, trial.Context.Prior.Means), trial);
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
}
