using System.CommandLine;
using Slam.Core;

namespace Slam.Cli;

/// <summary>The options of <c>slam simulate</c> that ask for a log in which persons learn.</summary>
internal sealed class LogOptions
{
    private static readonly string[] Shared = ["--persons", "--attributes", "--q"];

    private readonly Option<bool> overTime = new("--over-time")
    {
        Description =
            "A log in which persons learn and forget. Of the design it takes --persons, --attributes and --q.",
    };

    private readonly Option<int> attempts = Options.Integer(
        "--log-length",
        "With --over-time: a learner's mean number of attempts. [default: 80, or the fit's]",
        null,
        1,
        1_000_000
    );

    public LogOptions(Command command)
    {
        command.Add(overTime);
        command.Add(attempts);
    }

    /// <summary>The log that the options or the saved fit ask for; null if they ask for none.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="typed">The options of the design that were given.</param>
    /// <param name="design">What those say.</param>
    /// <param name="saved">The fit to draw from, if any.</param>
    public LogSimulation? Draw(Invocation call, string[] typed, SimulationDesign design, Fit? saved)
    {
        if (!call.Get(overTime) && saved?.Settings.OverTime != true)
        {
            return call.Has(attempts) ? throw new UsageException("--log-length needs --over-time.") : null;
        }

        if (typed.Except(Shared).FirstOrDefault() is { } other)
        {
            throw new UsageException($"{other} does not apply to a log in which persons learn. Leave it out.");
        }

        var (usual, key) = (LogDesign.Default, new RandomKey(call.Seed));
        var persons = typed.Contains("--persons") ? design.Persons : saved?.Persons ?? usual.Persons;
        var length = call.Has(attempts)
            ? call.Get(attempts)
            : (int?)(saved?.Answers / saved?.Persons) ?? usual.Attempts;
        var q =
            typed.Contains("--q") ? design.Q.Draw(key)
            : typed.Contains("--attributes") ? LogDesign.UsualQ(design.Q.Draw(key).AttributeCount)
            : usual.Q;
        return Refusal.OfChoices(() =>
            saved is null
                ? LogSimulation.FromDesign(usual.WithQ(q).WithSize(persons, length), key)
                : LogSimulation.FromFit(saved, persons, length, key)
        );
    }
}
