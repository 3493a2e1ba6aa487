namespace Slam.Core;

/// <summary>Removes the patterns that the others can best stand in for. With the relocation after it, this also merges.</summary>
internal static class DropMove
{
    private const int SinglesTried = 3;

    public static IEnumerable<Trial> Proposals(Trial trial)
    {
        var (context, shares) = (trial.Context, trial.Shares);
        double[] losses = [.. shares.Select((share, l) => Loss(trial, l, share.Persons))];
        int[] order = [.. Enumerable.Range(0, shares.Length).OrderBy(l => losses[l]).Take(shares.Length - 1)];
        var saving = context.Criterion.FarCost(shares.Length);
        IEnumerable<Share> Without(int[] dropped) => shares.Where((_, l) => !dropped.Contains(l));

        // Two patterns may each be spare only while the other stays, so a batch holds no two that share their persons.
        for (var batch = Apart(trial, order.TakeWhile(l => losses[l] < saving)); batch.Length > 1; batch = batch[..(batch.Length / 2)])
        {
            yield return Relocation.Settle(context, Without(batch), trial.Theta);
        }

        // The loss is an upper bound that the refit often undercuts by much.
        foreach (var l in order.Take(SinglesTried).Where(l => losses[l] < 5 * Math.Max(saving, 10)))
        {
            var rest = context.Refit(Without([l]), trial.Theta);
            yield return rest;
            yield return Relocation.Settle(rest);
        }
    }

    // The rise of −2ℓ when a pattern's share is spread over the others and nothing else moves.
    private static double Loss(Trial trial, int pattern, double persons)
    {
        var (rows, posteriors) = (trial.State.Sample.Rows, trial.Posteriors);
        var change = -rows.TotalWeight * Math.Log(Math.Max(1 - (persons / rows.TotalWeight), 1e-300));
        foreach (var (row, posterior) in posteriors.Members[pattern])
        {
            change += rows.Weight(row) * Math.Log(posterior > 0.5 ? posteriors.Doubts[row] + 1e-300 : 1.0 - posterior);
        }

        return -2 * change;
    }

    private static int[] Apart(Trial trial, IEnumerable<int> patterns)
    {
        var (lost, batch) = (new float[trial.State.Sample.Rows.PersonCount], new List<int>());
        foreach (var l in patterns)
        {
            var members = trial.Posteriors.Members[l];
            if (members.Sum(member => member.Posterior * lost[member.Row]) <= 0.1 * members.Sum(member => member.Posterior))
            {
                batch.Add(l);
                Array.ForEach(members, member => lost[member.Row] += member.Posterior);
            }
        }

        return [.. batch];
    }
}
