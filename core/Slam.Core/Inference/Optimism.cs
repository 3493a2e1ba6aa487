namespace Slam.Core;

/// <summary>
/// A model is too sure of the persons that it was fitted to. How much is found as by Efron (1983): refit it to data
/// drawn from it, where the truth is known, and see by how much each refit overstates its own accuracy.
/// </summary>
internal static class Optimism
{
    // With this many pairs of answers for each parameter, there is nothing to correct.
    public const double Plenty = 30;

    // A fitted model is sharper than the truth, so its replicas show only part of a large optimism.
    private const double MostTrusted = 0.05;

    // Persons times patterns times items, over all refits.
    public const double MostWork = 1e8;

    // A network's parameters are each shared by few items, so their number does not matter. Those of an attribute
    // without an item of its own are far less certain.
    public const double PlentyForNetwork = 900;

    // Persons times items of one refit.
    private const double QuickNetworkCells = 1.3e5;
    private const double MostNetworkCells = 2e7;

    /// <summary>The accuracy of a fit. With <paramref name="tooCostly"/>, a long correction is left out for that reason.</summary>
    public static ClassificationAccuracy Corrected(Fit fit, ExpectedCounts counts, string? tooCostly = null)
    {
        var (model, stated, items) = (fit.Model, counts.Accuracies, fit.Model.Q.ItemCount);
        var plain = ClassificationAccuracy.From(model, stated);
        if (PairsOfAnswers(counts) >= Plenty * fit.ParameterCount || model.Patterns.Count == 1)
        {
            return plain;
        }

        var work = counts.SampleSize * Math.Max(model.Patterns.Count, 16) * items;
        if (work > MostWork && tooCostly is not null)
        {
            return plain with { Withheld = tooCostly };
        }

        var refits = (int)Math.Clamp(Math.Min(8000 / counts.SampleSize, 24), 1, Math.Max(MostWork / work, 1));
        var (replicas, key) = (
            new Replicas(counts.Responses, model.Q.Steps),
            new RandomKey(fit.Settings.Seed).Split(long.MinValue + 1)
        );
        var excesses = counts.Map.Map(refits, r =>
            Excess(counts.Table, replicas.Draw(model, key.Split(r)), counts.Map)
        );
        return Less(stated, excesses, figures => ClassificationAccuracy.From(model, figures));
    }

    /// <summary>The same for a network, whose refits learn the graph again.</summary>
    public static ClassificationAccuracy Corrected(Fit fit, NetworkCounts counts, string? tooCostly = null)
    {
        var (model, stated, mastery) = (counts.Model, counts.Accuracies, fit.Mastery());
        var hasClasses = model.Measurement.HiddenAttributes().Count > 0;
        ClassificationAccuracy Of(double[] figures) =>
            ClassificationAccuracy.From(mastery, hasClasses ? figures : [.. figures[..^1], figures[^2]]);
        if (counts.AnswersAnItem >= (hasClasses ? 5 : 1) * PlentyForNetwork)
        {
            return Of(stated);
        }

        // The sampler runs a thousand chains even for fewer persons.
        var work = Math.Max(counts.SampleSize, 1000) * model.Q.ItemCount;
        if (work > MostNetworkCells || (work > QuickNetworkCells && tooCostly is not null))
        {
            return Of(stated) with
            {
                Withheld =
                    work > MostNetworkCells
                        ? "with so few answers to an item a fit overstates its own accuracy, and the data are too large to find by how much"
                        : tooCostly!,
            };
        }

        var (replicas, key) = (
            new Replicas(counts.Responses, model.Q.Steps),
            new RandomKey(fit.Settings.Seed).Split(long.MinValue + 1)
        );
        var refits = (int)Math.Clamp(Math.Min(1000 / counts.SampleSize, 2 * QuickNetworkCells / work), 1, 4);
        var excesses = counts.Map.Map(refits, r =>
            Excess(fit, counts.Tables, replicas.Draw(model, key.Split(r)), counts.Map)
        );
        return Less(stated, excesses, Of);
    }

    private static double[] Excess(Fit fit, NetworkTables truth, Responses responses, BlockMap map)
    {
        var refit = PopulationSelection.Again(fit, responses, fit.Settings.WithStarts(1), map).Network.Value.Model;
        var own = new PersonPosterior(new(refit, truth.Cells, map), NetworkCounts.Sweeps, withAllEdges: true);
        var real = new PersonPosterior(truth, NetworkCounts.Sweeps, withAllEdges: true);
        var (sums, weight) = (new double[refit.Q.AttributeCount + 2], 1.0 / responses.PersonCount);
        for (var person = 0; person < responses.PersonCount; person++)
        {
            own.Run(responses, person, default);
            real.Run(responses, person, default);
            var given = own.Mode().Pattern;
            NetworkCounts.AddAccuracy(refit, own, given, weight, sums);
            NetworkCounts.AddAccuracy(truth.Model, real, given, -weight, sums);
        }

        return sums;
    }

    public static ClassificationAccuracy Less(
        double[] stated,
        double[][] excesses,
        Func<double[], ClassificationAccuracy> accuracy
    )
    {
        double[] excess = [.. stated.Select((_, a) => excesses.Average(one => one[a]))];
        var corrected = accuracy([.. stated.Zip(excess, (value, over) => Math.Clamp(value - over, 0, 1))]);
        return corrected with
        {
            Withheld =
                excess.Max() <= MostTrusted
                    ? ""
                    : FormattableString.Invariant(
                        $"the answers are so few that a fit overstates its own accuracy by {100 * excess.Max():F0} points or more"
                    ),
        };
    }

    /// <summary>About how many persons answered both of two items. It is in such pairs that patterns show.</summary>
    public static double PairsOfAnswers(ExpectedCounts counts)
    {
        var (patterns, items) = (counts.Model.Patterns.Count, counts.Model.Q.ItemCount);
        var answers = Enumerable.Range(0, patterns).Sum(l => Enumerable.Range(0, items).Sum(j => counts.Trials(l, j)));
        return Math.Pow(answers / items, 2) / counts.SampleSize;
    }

    private static double[] Excess(PosteriorTable truth, Responses responses, BlockMap map)
    {
        var refit = Refit.Of(truth.Model, truth.Model.Patterns, responses, map);
        return Refit.Excess(new(refit with { Spread = truth.Model.Spread }), truth, responses);
    }
}
