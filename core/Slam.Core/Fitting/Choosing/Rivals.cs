namespace Slam.Core;

/// <summary>Another account of the same answers.</summary>
/// <param name="Name">As <see cref="FittedModel.Name"/>.</param>
/// <param name="Estimate">Fits it to some answers and a test.</param>
internal sealed record RivalModel(string Name, Func<Responses, MeasurementModel, Fit> Estimate)
{
    /// <summary>A sentence on why it is not worth trying; null if it is.</summary>
    public Func<string?> Obstacle { get; init; } = () => null;
}

/// <summary>The models that a fit is held against.</summary>
internal static class Rivals
{
    public const string OneAbility = "one-ability";
    public const string GeneralAbility = "general-ability";

    /// <summary>The fit's own kind of model, and then the other structural models.</summary>
    public static RivalModel[] Structural(Fit fit, Responses responses, BlockMap map)
    {
        var settings = fit.Settings;
        RivalModel Network(string name) =>
            new(name, (kept, test) =>
                NetworkSelection.Fit(kept, test, settings.WithGeneralAbility(name == GeneralAbility), map, null)
            );
        RivalModel[] all =
        [
            new(fit.Fitted.Name, (kept, test) => fit.Fitted.Estimate(kept, test, settings, map)),
            new("patterns", (kept, test) => PatternSelection.Again(kept, test, settings, map))
            {
                Obstacle = () =>
                    PopulationSelection.AgainstList(responses, fit.Model.Measurement, settings, map) is { } reason
                        ? $"No list of patterns was tried: {reason}."
                        : null,
            },
            Network("network"),
            Network(GeneralAbility),
        ];
        return [.. all.DistinctBy(rival => rival.Name)];
    }

    /// <summary>The 2PL: items that require no attribute depend on the ability alone.</summary>
    public static RivalModel OfOneAbility(Fit fit, BlockMap map)
    {
        var bare = WithoutAttributes(fit.Model.Q);
        var settings = new FitSettings
        {
            GeneralAbility = true,
            Seed = fit.Settings.Seed,
            FreedItems = fit.Settings.FreedItems,
        };
        return new(OneAbility, (kept, _) => NetworkSelection.Fit(kept, bare, settings, map, null));
    }

    /// <summary>The test whose items require nothing.</summary>
    public static MeasurementModel WithoutAttributes(QMatrix q) =>
        MeasurementModel.From(
            QMatrix
                .FromPatterns(Enumerable.Repeat(AttributePattern.None(1), q.Steps.Counts.Count))
                .WithSteps(q.Steps.Counts),
            ItemModel.Dina
        );
}
