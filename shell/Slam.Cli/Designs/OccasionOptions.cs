using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>The options of <c>slam simulate</c> that ask for tests which are taken again.</summary>
internal sealed class OccasionOptions
{
    private static readonly string[] Shared =
    [
        "--persons",
        "--attributes",
        "--q",
        "--q-design",
        "--items",
        "--most-required",
        "--model",
        "--noise",
        "--noise-spread",
        "--missing-rate",
    ];

    private static readonly OccasionDesign Usual = new(PopulationDesign.From(PopulationShape.Ability, 1, 1), 2);

    private readonly Option<int> occasions = Options.Integer(
        "--occasions",
        "Give the test this many times to the same persons, who learn in between.",
        null,
        2,
        Occasions.Most
    );
    private readonly Option<double> gain = Share(
        "--gain",
        "With --occasions: an average person's chance of gaining an attribute in a step.",
        Usual.Gain
    );
    private readonly Option<double> loss = Share("--loss", "With --occasions: that of losing one.", Usual.Loss);
    private readonly Option<double> absence = Share(
        "--absence",
        "With --occasions: the chance of missing one.",
        Usual.Absence
    );

    public OccasionOptions(Command command) => Array.ForEach<Option>([occasions, gain, loss, absence], command.Add);

    /// <summary>The answers that the options or the saved fit ask for; null if they ask for no occasions.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="typed">The options of the design that were given.</param>
    /// <param name="cell">What those say.</param>
    /// <param name="saved">The fit to draw from, if any.</param>
    /// <param name="persons">How many to draw from it.</param>
    public OccasionSimulation? Draw(Invocation call, string[] typed, StudyCell cell, Fit? saved, int persons)
    {
        var (design, key) = (cell.Design, new RandomKey(call.Seed));
        if (saved is not null || !call.Has(occasions))
        {
            return Array.Find<Option>([occasions, gain, loss, absence], call.Has) is { } unused
                    ? throw new UsageException(
                        saved is null
                            ? $"{unused.Name} needs --occasions."
                            : $"--fit fixes the model, so {unused.Name} does not apply. Leave out one of them."
                    )
                : saved?.Occasions.Count > 0 ? OccasionSimulation.FromFit(saved, persons, key, design.MissingRate)
                : null;
        }

        if (!cell.Population.IsAvailable && typed.Except(Shared).FirstOrDefault() is { } other)
        {
            throw new UsageException(
                $"{other} describes a list of patterns, and persons who learn leave it. Leave it out, or name a --population."
            );
        }

        var first = cell.Population.Match(
            population => population,
            _ =>
                new(PopulationShape.Ability, design.Q, design.Persons)
                {
                    Model = design.Model,
                    MissingRate = design.MissingRate,
                    Noise = design.Noise,
                    NoiseSpread = design.NoiseSpread,
                }
        );
        return Refusal.OfChoices(() =>
            new OccasionDesign(first, call.Get(occasions))
                .WithChange(call.Get(gain), call.Get(loss))
                .WithAbsence(call.Get(absence))
                .Draw(key)
        );
    }

    private static Option<double> Share(string name, string description, double fallback) =>
        Options.Numeric<double>(name, description, fallback, x => x is >= 0 and < 1, "at least 0 and below 1");
}
