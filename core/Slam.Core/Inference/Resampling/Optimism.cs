namespace Slam.Core;

/// <summary>
/// A model is too sure of the persons that it was fitted to. How much is found as by Efron (1983): refit it to data
/// drawn from it, where the truth is known, and see by how much each refit overstates its own accuracy.
/// </summary>
internal static class Optimism
{
    // A fitted model is sharper than the truth, so its replicas show only part of a large optimism.
    private const double MostTrusted = 0.05;

    public static ClassificationAccuracy Corrected(Checks checks)
    {
        var (fit, stated, refits) = (checks.Fit, checks.Stated, checks.Model.Refits(checks));
        if (refits is not { IsAvailable: true, Value: > 0 })
        {
            return ClassificationAccuracy.From(fit.Mastery(), stated) with { Withheld = refits.Reason };
        }

        var replicas = Array.ConvertAll(checks.Sums, own => new Replicas(own.Responses, own.Model.Q.Steps));
        var excesses = checks.Map.Map(refits.Value, refit =>
        {
            // A key that follows from a group's answers leaves no trace of its name or place.
            var key = new RandomKey(fit.Settings.Seed).Split(long.MinValue + 1).Split(refit);
            Responses[] drawn =
            [
                .. replicas.Select(
                    (own, g) =>
                        own.Draw(
                            checks.Sums[g].Model,
                            fit.IsGrouped() ? key.Split((long)(1e6 * fit.Groups[g].ShareRight)) : key
                        )
                ),
            ];
            var again = checks.Model.Refit(fit, drawn, checks.Map).Parts();
            return checks.Mean(g => Excess(again[g].Fitted, checks.Sums[g].Model, drawn[g]));
        });
        double[] excess = [.. stated.Select((_, a) => excesses.Average(one => one[a]))];
        return ClassificationAccuracy.From(
            fit.Mastery(),
            [.. stated.Zip(excess, (value, over) => Math.Clamp(value - over, 0, 1))]
        ) with
        {
            Withheld =
                excess.Max() <= MostTrusted
                    ? ""
                    : FormattableString.Invariant(
                        $"the answers are so few that a fit overstates its own accuracy by {100 * excess.Max():F0} points or more"
                    ),
        };
    }

    /// <summary>By how much one model overstates its accuracy if another is true.</summary>
    public static double[] Excess(FittedModel stated, FittedModel truth, Responses responses)
    {
        using IPosterior own = stated.Open(),
            real = truth.Open();
        var (sums, persons) = (new double[stated.Q.AttributeCount + 2], responses.InformativePersons());
        var total = persons.Sum(responses.Weight);
        foreach (var person in persons)
        {
            own.Load(responses, person);
            real.Load(responses, person);
            var (given, weight) = (own.Mode().Pattern, responses.Weight(person) / total);
            PosteriorSums.AddAccuracy(own, given, weight, sums);
            PosteriorSums.AddAccuracy(real, given, -weight, sums);
        }

        return sums;
    }
}
