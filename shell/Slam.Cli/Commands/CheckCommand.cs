using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam check</c>: what a test can reveal about a pattern set, before any data are collected.</summary>
internal sealed class CheckCommand : SlamCommand
{
    private readonly Option<string> q = new("--q")
    {
        Description = "The Q-matrix: one row an item, one column an attribute.",
        HelpName = "FILE",
        Required = true,
    };

    private readonly Option<string?> patterns = new("--patterns")
    {
        Description = "The patterns that exist: a bit string a line, or a table like patterns.csv. [default: all]",
        HelpName = "FILE",
    };

    private readonly Option<string?> hierarchy = new("--hierarchy")
    {
        Description = "Prerequisites that every pattern, and every rival, respects. A>B: A is a prerequisite of B.",
        HelpName = "\"A>B,B>C\"",
    };

    private readonly Option<Monotonicity> monotonicity = Cli.Options.Choice<Monotonicity>(
        "--monotonicity",
        "The order assumed among an item's probabilities, as in slam fit."
    );

    private readonly Option<int> steps = Cli.Options.Integer(
        "--steps",
        "The budget of each search; one that runs out answers unknown.",
        Identifiability.DefaultSteps,
        0
    );

    private readonly InputFlags input = InputFlags.ForQ();
    private readonly ModelOptions model;

    public CheckCommand()
        : base(
            "check",
            "Decide whether a test can identify a set of patterns, and which items would help.",
            "slam check --q q.csv",
            "slam check --q q.csv --hierarchy \"A>B,B>C\"",
            "slam check --q q.csv --patterns results/patterns.csv --model gdina --json"
        )
    {
        Add(q);
        Add(patterns);
        Add(hierarchy);
        model = new(this);
        Add(monotonicity);
        Add(steps);
        input.AddTo(this);
    }

    public override void Run(Invocation call)
    {
        var file = DatasetReader.ReadQ(call.Get(q), input.Read(call.Parsed), call.Cancellation).Value;
        var measurement = model.Read(call, file.Q).WithMonotonicity(call.Get(monotonicity));
        var set = call.Get(patterns) is { } path ? input.ReadPatterns(call, path, file.Q, call.Get(q)) : null;
        call.Warn(file.Warnings);
        var budget = call.Get(steps);
        var order = call.Get(hierarchy) is { } text ? DatasetReader.ParseHierarchy(text, file.Q).Value : [];
        var report = call.Stage("checking", () => Identifiability.CheckUnder(measurement, order, set, steps: budget));
        var advice =
            report.Conclusion == Conclusion.Identifiable
                ? new Advice([], measurement, report)
                : call.Stage("advising", () => Identifiability.AdviseUnder(measurement, order, set, budget));
        if (call.Json)
        {
            call.WriteJson(json =>
            {
                json.WriteStartObject();
                IdentifiabilityJson.Write(json, report, file.Q);
                IdentifiabilityJson.WriteAdvice(json, advice);
                json.WriteWarnings(file.Warnings);
                json.WriteEndObject();
            });
        }
        else
        {
            IdentifiabilitySummary.Write(
                call.Page,
                report,
                advice,
                measurement,
                set?.Distinct().Count(),
                order.Count > 0
            );
            call.Page.Reading(file.Understanding.ToString());
        }
    }
}
