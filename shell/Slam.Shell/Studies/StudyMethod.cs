using System.Globalization;
using Slam.Core;

namespace Slam.Shell;

/// <summary>What a method knows of Q: its size, nothing, all of it, or nine tenths.</summary>
internal enum StudyLearning
{
    Learn,
    LearnK,
    Revise,
    Repair,
}

/// <summary>One method of a study.</summary>
/// <param name="Name">Its label in tables.</param>
/// <param name="Settings">How it fits. Its seed is combined with the replication's.</param>
public sealed record StudyMethod(string Name, FitSettings Settings)
{
    private static readonly Setting[] Known =
    [
        new("screen", s => Names.Of(s.Screening), (s, text) => s.WithScreening(Names.Parse<ScreeningMethod>(text))),
        new("explore", s => $"{s.Explore}", (s, text) => s.WithExplore(Whole(text))),
        new(
            "grid",
            s => string.Join('/', s.Grid.Select(OutputText.Number)),
            (s, text) => s.WithGrid(text.Split('/').Select(Real))
        ),
        Numeric("rho", s => s.ThresholdPersons, (s, value) => s.WithThresholdPersons(value)),
        Numeric("c", s => s.Floor, (s, value) => s.WithFloor(value)),
        Numeric("beta", s => s.Beta, (s, value) => s.WithBeta(value)),
        Numeric("gamma", s => s.Gamma, (s, value) => s.WithGamma(value)),
        Numeric("tolerance", s => s.Stopping.Tolerance, (s, value) => s.WithStopping(s.Stopping.WithTolerance(value))),
        new(
            "iterations",
            s => $"{s.Stopping.MaxIterations}",
            (s, text) => s.WithStopping(s.Stopping.WithMaxIterations(Whole(text)))
        ),
        Switch("general-ability", s => s.GeneralAbility, (s, on) => s.WithGeneralAbility(on)),
        Switch("fixed-graph", s => !s.LearnsEdges, (s, on) => s.WithLearnedEdges(!on)),
        Switch("challenge", s => s.RunsChallenges, (s, on) => s.WithChallenges(on)),
        new("starts", s => $"{s.Starts}", (s, text) => s.WithStarts(Whole(text))),
        new("seed", s => s.Seed.ToString(CultureInfo.InvariantCulture), (s, text) => s.WithSeed(Whole(text))),
    ];

    /// <summary>Whether it fits as the tool does, choosing between a list and a network. Otherwise the settings must name a network to get one.</summary>
    public bool ChoosesPopulation { get; init; }

    /// <summary>How it finds Q; null if it is given the true one.</summary>
    internal StudyLearning? Learning { get; init; }

    /// <summary>Whether it can give a network.</summary>
    internal bool GoesBeyondLists => ChoosesPopulation || Settings.AsksForNetwork;

    /// <summary>
    /// Reads a selection method and any settings, as in <c>pem:explore=3:c=0.05</c>. <c>vem</c> is FP-VEM at Υ = 1
    /// alone, <c>network</c> a network, and <c>default</c> what the tool does. The settings are screen, explore, grid (values
    /// between slashes), rho (ρ × N), c, beta, gamma, tolerance, iterations, starts, seed, challenge, general-ability and fixed-graph.
    /// <c>learn</c> learns Q at the true K, <c>learn-k</c> chooses K too, <c>revise</c> revises the true Q, and <c>repair</c> one
    /// with a tenth of its entries flipped.
    /// </summary>
    /// <exception cref="FormatException">The text is no method.</exception>
    public static StudyMethod Parse(string text)
    {
        var parts = text.Split(':', StringSplitOptions.TrimEntries);
        var name = string.Join(':', parts).ToLowerInvariant();
        var kind = parts[0].ToLowerInvariant();
        var settings = parts.Skip(1).Aggregate(Selection(kind), Apply);
        return settings.AsksForList && settings.AsksForNetwork
            ? throw new FormatException("A network takes no selection method, grid or screening.")
            : new(name, settings)
            {
                ChoosesPopulation = kind == "default" || LearningOf(kind) is not null,
                Learning = LearningOf(kind),
            };
    }

    /// <summary>
    /// The selection method and whatever differs from the defaults, so that new settings leave it as it is.
    /// </summary>
    internal string Signature() =>
        string.Join(
            ':',
            [
                Learning is { } learning ? Names.Of(learning) : Names.Of(Settings.Method),
                .. GoesBeyondLists ? [$"population={Names.Of(Settings.Population)}"] : Array.Empty<string>(),
                .. Known
                    .Where(s => s.Read(Settings) != s.Read(FitSettings.Default))
                    .Select(s => $"{s.Name}={s.Read(Settings)}"),
                .. Settings.AllowedPatterns.Select(pattern => pattern.ToString()),
                .. Settings.Prerequisites.Select(edge => $"{edge.Before}>{edge.After}"),
            ]
        );

    private static StudyLearning? LearningOf(string name) =>
        Names.All<StudyLearning>().Contains(name) ? Names.Parse<StudyLearning>(name) : null;

    private static FitSettings Selection(string name) =>
        name == "vem" ? FitSettings.Default.WithMethod(SelectionMethod.FpVem).WithGrid([1])
        : name == "default" || LearningOf(name) is not null ? FitSettings.Default
        : name == "network" ? FitSettings.Default.WithPopulation(PopulationKind.Network)
        : Names.All<SelectionMethod>().Contains(name) ? new() { Method = Names.Parse<SelectionMethod>(name) }
        : throw new FormatException(
            $"'{name}' is not one of {string.Join(", ", Names.All<SelectionMethod>())}, vem, network, default, {string.Join(", ", Names.All<StudyLearning>())}."
        );

    private static FitSettings Apply(FitSettings settings, string assignment) =>
        assignment.Split('=', StringSplitOptions.TrimEntries) is [var name, var value]
        && Array.Find(Known, known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } setting
            ? setting.Write(settings, value)
            : throw new FormatException(
                $"'{assignment}' is not NAME=VALUE with one of {string.Join(", ", Known.Select(s => s.Name))}."
            );

    private static Setting Numeric(
        string name,
        Func<FitSettings, double> read,
        Func<FitSettings, double, FitSettings> write
    ) => new(name, settings => OutputText.Number(read(settings)), (settings, text) => write(settings, Real(text)));

    private static Setting Switch(
        string name,
        Func<FitSettings, bool> read,
        Func<FitSettings, bool, FitSettings> write
    ) =>
        new(
            name,
            settings => read(settings) ? "yes" : "no",
            (settings, text) =>
                text is "yes" or "no"
                    ? write(settings, text == "yes")
                    : throw new FormatException($"'{text}' is not yes or no.")
        );

    private static double Real(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw new FormatException($"'{text}' is not a number.");

    private static int Whole(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw new FormatException($"'{text}' is not a whole number.");

    private sealed record Setting(
        string Name,
        Func<FitSettings, string> Read,
        Func<FitSettings, string, FitSettings> Write
    );
}
