using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam fit</c>: from responses and Q to the patterns that exist.</summary>
internal sealed class FitCommand : SlamCommand
{
    private readonly Argument<string> responses = new("RESPONSES")
    {
        Description = "One row a person, with 0, 1 or a missing answer for each item; - is standard input.",
    };

    private readonly Option<string?> folder = new("--out")
    {
        Description = $"Write {string.Join(", ", AnalysisFiles.FileNames)} here, and a learned or revised q.csv.",
        HelpName = "DIR",
    };

    private readonly Option<string?> patterns = new("--patterns")
    {
        Description = "The only patterns allowed: a bit string a line, or a table like patterns.csv.",
        HelpName = "FILE",
    };

    private readonly Option<string?> hierarchy = new("--hierarchy")
    {
        Description = "Prerequisites that every pattern must respect. A>B: A is a prerequisite of B.",
        HelpName = "\"A>B,B>C\"",
    };

    private readonly Option<string[]> free = new("--free")
    {
        Description =
            "With --group: items that get their own parameters in each group, such as those that slam diagnose flags.",
        HelpName = "ITEMS",
    };

    private readonly Option<string[]> drifting = new("--drifting")
    {
        Description =
            "With --time: items that get their own parameters at each occasion, such as those that the test of drift flags.",
        HelpName = "ITEMS",
    };

    private readonly Option<Monotonicity> monotonicity = Cli.Options.Choice<Monotonicity>(
        "--monotonicity",
        "The order kept among an item's probabilities. full: no attribute lowers one. capable: no group beats the capable one.",
        "full, or capable with a --select other than auto"
    );

    private readonly Option<int> bootstrap = Cli.Options.Integer(
        "--bootstrap",
        "Show how often each pattern and prerequisite is selected in this many resamples.",
        null,
        0,
        100_000
    );

    private readonly Option<int> folds = Cli.Options.Integer(
        "--cross-validate",
        "Hold out answers in this many folds, and compare the fit with the other populations and with one ability.",
        null,
        2,
        100
    );

    private readonly Option<bool> overTime = new("--over-time")
    {
        Description =
            "Knowledge tracing: RESPONSES is a log in which persons learn. Every attempt counts, in the order of the rows or of --order.",
    };

    private readonly Option<string?> start = new("--start")
    {
        Description =
            "Go on from a saved fit, so that every attribute keeps its meaning. Its Q, item models and population are the defaults.",
        HelpName = "FIT",
    };

    private readonly Option<bool> hold = new("--hold-items")
    {
        Description = "With --start: keep its items' parameters, and estimate only those of new items.",
    };

    private readonly InputFlags input = InputFlags.ForResponsesAndQ();
    private readonly QOptions q;
    private readonly ModelOptions model;
    private readonly SettingsOptions settings;
    private readonly SummaryOptions summary;

    public FitCommand()
        : base(
            "fit",
            "Find which attribute patterns exist, their shares, and the prerequisites among the attributes.",
            "slam fit responses.csv --q q.csv --out results",
            "slam fit responses.csv --q q.csv --model gdina --id student --missing=9,-99 --json",
            "slam fit responses.csv --attributes auto --out results",
            "slam fit responses.csv --q q.csv --revise-q",
            "slam fit pre-post.csv --q q.csv --id student --time occasion",
            "slam fit today.csv --q q.csv --start results/fit.json --hold-items",
            "slam fit log.csv --q skills.csv --general-ability --cross-validate 5",
            "slam fit log.csv --q skills.csv --over-time --order timestamp --out results",
            "slam fit responses.csv --q q.csv --select fpvem --grid=0.90:0.60:0.01 --at 0.70",
            "slam fit responses.csv --q q.csv --select none --hierarchy \"Addition>Subtraction,Subtraction>Division\""
        )
    {
        Add(responses);
        q = new(this);
        Add(folder);
        model = new(this, mayChoose: true);
        Add(monotonicity);
        Add(patterns);
        Add(hierarchy);
        Add(free);
        Add(drifting);
        Add(overTime);
        Add(start);
        Add(hold);
        settings = new(this);
        Add(bootstrap);
        Add(folds);
        summary = new(this);
        input.AddTo(this);
    }

    public override void Run(Invocation call)
    {
        var before = call.Get(start) is { } saved ? SavedFit.Open(saved, call.Get(responses)) : null;
        var earlier = before?.Fit;
        var makesQ = q.Check(call, hasStart: earlier is not null, patterns, hierarchy);
        var (answers, population) = (call.Get(responses), settings.Population(call, patterns));
        using var output = call.Get(folder) is { } place
            ? call.OpenFolder(
                place,
                makesQ ? [.. AnalysisFiles.FileNames, QTable.FileName] : AnalysisFiles.FileNames,
                [answers, q.Path(call), call.Get(patterns)]
            )
            : null;
        if (makesQ && output is not null)
        {
            QTable.RequireReplaceable(output);
        }

        var data = call.WithProgress(report =>
        {
            report(new("reading", 0, 1));
            var options = input.Read(call.Parsed).WithOverTime(call.Get(overTime));
            if (options is { OverTime: true, TimeColumn.Length: > 0 })
            {
                throw new UsageException(
                    "--time and --over-time are two models of learning. Leave out one or the other; --order names the times of a log."
                );
            }

            options = before?.DesignColumns.GoingOn(options, before.Fit) ?? options;
            return earlier is not null && q.Path(call) is null && !makesQ
                ? DatasetReader.ReadResponses(answers, earlier.Model.Q, options, call.Cancellation).Value
                : DatasetReader.ReadOn(answers, q.Path(call), options, call.Map, call.Cancellation).Value;
        });
        var request = AnalysisRequest
            .Default.WithModels(model.Read(call, data.Q, earlier).Models)
            .WithAutoModels(model.Open(call, data.Q))
            .WithSettings(
                Refusal.OfChoices(() =>
                    Settings(call, data) with
                    {
                        Population = population,
                        Start = earlier,
                        HoldItems = call.Get(hold),
                    }
                )
            )
            .WithBootstrap(call.Get(bootstrap));
        request = call.Has(monotonicity) ? request.WithMonotonicity(call.Get(monotonicity)) : request;
        request = q.AddTo(call, call.Has(folds) ? request.WithCrossValidation(call.Get(folds)) : request);
        call.Warn(data.Warnings);
        var analysis = call.WithProgress(report => Analysis.Of(data, request, call.Map, report));
        call.Warn([.. analysis.InputWarnings.Except(data.Warnings), .. analysis.Fit.Warnings]);
        try
        {
            if (output is not null)
            {
                call.WithProgress(report =>
                {
                    report(new("writing", 0, 1));
                    AnalysisFiles.Write(analysis, data, output, call.Map);
                    return output;
                });
            }
        }
        catch (IOException)
        {
            // A full disk must not cost the user the result as well.
            summary.Print(call, analysis, warned: true);
            throw;
        }

        summary.Print(call, analysis, warned: true);
    }

    private FitSettings Settings(Invocation call, Dataset data) =>
        settings.Read(call, () => Sample.From(data.Responses).Size) with
        {
            OverTime = call.Get(overTime),
            AllowedPatterns = call.Get(patterns) is { } file
                ? input.ReadPatterns(call, file, data.Q, q.Path(call), call.Get(responses))
                : [],
            Prerequisites = call.Get(hierarchy) is { } text ? DatasetReader.ParseHierarchy(text, data.Q).Value : [],
            FreedItems = [.. (call.Get(free) ?? []).SelectMany(list => ItemsIn(free, list, data.Q))],
            DriftingItems = [.. (call.Get(drifting) ?? []).SelectMany(list => ItemsIn(drifting, list, data.Q))],
        };

    // An item's own name may hold a comma. That of an item of several steps stands for them all.
    private static IEnumerable<int> ItemsIn(Option option, string list, QMatrix q) =>
        (
            q.ItemNames.Concat(q.Steps.Names).Contains(list)
                ? [list]
                : list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        ).SelectMany(name =>
            q.ItemNames.IndexOf(name) is >= 0 and var row ? [row]
            : q.Steps.Names.IndexOf(name) is >= 0 and var item ? q.Steps.RowsOf(item)
            : throw new UsageException(
                $"{option.Name} names '{name}', which is not an item. Q has {Warning.Listing(q.Steps.Names)}."
            )
        );
}
