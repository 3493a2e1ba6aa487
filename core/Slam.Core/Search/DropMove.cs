namespace Slam.Core;

/// <summary>
/// Removes the patterns that the others can best stand in for. With the relocation after it, this also merges.
/// </summary>
internal static class DropMove
{
    public static Trial Improve(Trial trial)
    {
        var (context, shares, posteriors) = (trial.Context, trial.Shares, trial.Posteriors);
        var losses = context.Map.Map(shares.Length, l =>
            Loss(trial.State.Sample.Rows, posteriors, l, shares[l].Persons)
        );
        int[] order = [.. Enumerable.Range(0, shares.Length).OrderBy(l => losses[l]).Take(shares.Length - 1)];
        var saving = context.Criterion.FarCost(shares.Length);

        // Two patterns may each be spare only while the other stays, so a batch holds no two that share their persons.
        var batch = Apart(trial, order.TakeWhile(l => losses[l] < saving));
        return trial.FirstBatch(batch, dropped =>
            Relocation.Settle(context, shares.Where((_, l) => !dropped.Contains(l)), trial.Theta)
        )
            // The refit often undercuts the loss by much.
            ?? trial.EachInTurn(order.Where(l => losses[l] < 5 * Math.Max(saving, 10)), (current, l) =>
                current.Patterns.Count > 1 && current.Patterns.Contains(shares[l].Pattern)
                    ? context.Refit(current.Shares.Where(share => share.Pattern != shares[l].Pattern), current.Theta)
                    : null
            );
    }

    // The rise of −2ℓ when a pattern's share is spread over the others and nothing else moves.
    private static double Loss(Responses rows, Posteriors posteriors, int pattern, double persons)
    {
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
            if (
                members.Sum(member => member.Posterior * lost[member.Row])
                <= 0.1 * members.Sum(member => member.Posterior)
            )
            {
                batch.Add(l);
                Array.ForEach(members, member => lost[member.Row] += member.Posterior);
            }
        }

        return [.. batch];
    }
}
