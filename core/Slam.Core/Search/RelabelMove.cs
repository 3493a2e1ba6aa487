namespace Slam.Core;

/// <summary>
/// Gives an attribute to all patterns, or to none. No move of one pattern leads there once θ has adapted to the wrong
/// labels of an attribute that does not vary.
/// </summary>
internal static class RelabelMove
{
    public static Trial Improve(Trial trial)
    {
        var (context, q) = (trial.Context, trial.Context.Measurement.Q);
        double[] implausible = [.. Enumerable.Range(0, q.ItemCount).Select(j => Implausibility(trial, j))];
        double Suspicion(int k) => q.ItemsOfAttribute[k].Sum(j => implausible[j] / q.AttributesOfItem[j].Length);
        var labels = Enumerable
            .Range(0, q.AttributeCount)
            .Where(k => Suspicion(k) > 0)
            .OrderByDescending(Suspicion)
            .SelectMany(k => trial.Patterns.Select(pattern => (Attribute: k, Present: !pattern.Has(k))).Distinct());
        return trial.EachInTurn(labels, (current, label) =>
        {
            Share[] shares =
            [
                .. current.Shares.Select(share =>
                    share with
                    {
                        Pattern = context.Space.Nearest(share.Pattern.With(label.Attribute, label.Present)),
                    }
                ),
            ];
            return context.Refit(
                shares,
                new Relocation(context, shares.Select(share => share.Pattern), current.Profiles).Theta
            );
        });
    }

    // Zero unless the capable fail an item more often than not, or those without any of its attributes pass it.
    private static double Implausibility(Trial trial, int item)
    {
        var measurement = trial.Context.Measurement;
        var successes = measurement.Slice(trial.State.Counts.Successes.Items, item);
        var trials = measurement.Slice(trial.State.Counts.Trials.Items, item);
        return Math.Max(0, (successes[0] - (trials[0] / 2)) / (trials[0] + 10))
            + Math.Max(0, ((trials[^1] / 2) - successes[^1]) / (trials[^1] + 10));
    }
}
