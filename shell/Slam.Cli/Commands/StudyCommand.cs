using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam study</c>: replications over designs and methods, with shards, resuming and merging.</summary>
internal sealed class StudyCommand : SlamCommand
{
    private readonly Argument<string?> preset = new("PRESET")
    {
        Description = "A preset that --list shows. Without one, comma lists of design options make the grid.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<bool> list = new("--list") { Description = "List the presets." };
    private readonly Option<int> replications = Cli.Options.Integer(
        "--replications",
        "Data sets in each cell. [default: the preset's, or 200]",
        null,
        1,
        1_000_000
    );

    private readonly Option<StudyMethod[]> methods = Cli.Options.Parsed<StudyMethod[]>(
        "--methods",
        "Methods with any settings, as in auto,pem:explore=3,fpvem:rho=2.5. default is what slam fit does, and network a network; learn, learn-k, revise and repair find Q too. [default: the preset's, or auto; with --population, default]",
        "LIST",
        text => [.. text.Split(',').Select(StudyMethod.Parse)]
    );

    private readonly Option<StudyFactor[]> cells = Cli.Options.Parsed<StudyFactor[]>(
        "--cells",
        "Only the cells with these levels, as in K=15,K=20,N=150.",
        "LIST",
        text => [.. text.Split(',').Select(Level)]
    );

    private readonly Option<string?> folder = new("--out")
    {
        Description = "Folder for the results. Replications are saved as they end, and the same command resumes.",
        HelpName = "DIR",
    };

    private readonly Option<Shard?> shard = Cli.Options.Parsed<Shard?>(
        "--shard",
        "Run only part I of N, from 1.",
        "I/N",
        Shard.Parse
    );
    private readonly Option<string[]> merge = new("--merge")
    {
        Description = "Run nothing, and summarise the results in these folders.",
        HelpName = "DIR...",
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly Option<bool> markdown = new("--markdown") { Description = "Print the tables as Markdown." };
    private readonly PlanOptions plan;
    private readonly DesignOptions design;

    public StudyCommand()
        : base(
            "study",
            "Measure how well the methods recover a known population, over replications.",
            "slam study table1 --replications 20 --cells K=20,noise=0.2 --methods pem,auto",
            "slam study --attributes 12,24 --persons 200,800 --missing-rate 0.2 --out mine",
            "slam study table2 --out table2 --shard 3/8",
            "slam study --merge table2 --markdown",
            "slam study --fit results/fit.json --persons 200,800 --items 10,20 --target 0.9"
        )
    {
        Add(preset);
        Array.ForEach<Option>([list, replications, methods, cells, folder, shard, merge, markdown], Add);
        plan = new(this);
        design = new(this);
    }

    public override void Run(Invocation call)
    {
        if (plan.AreGiven(call))
        {
            plan.Run(call, design, replications, call.Get(preset) is not null);
            return;
        }

        if (call.Json && call.Get(markdown))
        {
            throw new UsageException("Give either --json or --markdown.");
        }

        if (call.Get(list))
        {
            StudyPage.ListPresets(call);
            return;
        }

        var study = call.Has(merge) ? null : Refusal.OfChoices(() => StudyOf(call));
        var part = call.Get(shard) ?? Shard.Whole;

        // Shards share a folder, so only a whole run or a merge writes the summary there.
        using var output =
            call.Get(folder) is { } path && part == Shard.Whole
                ? call.OpenFolder(path, SummaryFiles.FileNames, design.Inputs(call))
                : null;
        var summary = study is null
            ? Merge(call)
            : call.WithProgress(progress =>
                call.Get(folder) is { } results
                    ? StudyRunner.RunInFolder(study, results, part, call.Map, progress)
                    : StudyRunner.Run(study, call.Map, progress)
            );
        if (output is not null)
        {
            summary.WriteTo(output);
            output.Commit();
        }

        StudyPage.Show(call, summary, call.Get(markdown));
    }

    private static Study Custom(StudyCell[] cells) =>
        Study.From("custom", cells, [StudyMethod.Parse(cells[0].Population.IsAvailable ? "default" : "auto")]);

    private static StudyFactor Level(string text) =>
        text.Split('=', StringSplitOptions.TrimEntries) is [var name, var level]
            ? new(name, level)
            : throw new FormatException("Write FACTOR=LEVEL, as the study's table names them.");

    private StudySummary Merge(Invocation call) =>
        call.Get(preset) is not null || design.All.Concat([replications, methods, cells, shard]).Any(call.Has)
            ? throw new UsageException(
                "--merge reads the study from its folders. Give no preset, design, methods or shard with it."
            )
            : StudyRunner.Merge(call.Get(merge));

    private Study StudyOf(Invocation call)
    {
        if (call.Has(shard) && !call.Has(folder))
        {
            throw new UsageException("A shard must save its results. Add --out DIR.");
        }

        // The parser hands an unknown option to the optional argument.
        if (call.Get(preset) is ['-', ..] unknown)
        {
            throw new UsageException($"{unknown} is not an option of 'slam study'. See 'slam study --help'.");
        }

        var study = (call.Get(preset), Array.Find(design.All, call.Has)) switch
        {
            (null, null) => throw new UsageException(
                $"Name a preset ({string.Join(", ", StudyPresets.Names)}), or a design, as in --attributes 10."
            ),
            (null, _) => Custom(design.Cells(call)),
            ({ } name, null) => StudyPresets.Named(name),
            (_, { } option) => throw new UsageException(
                $"{option.Name} does not apply to a preset. Choose its designs with --cells, or leave it out."
            ),
        };
        return study
            .WithSeed(call.Seed)
            .WithLevels(call.Get(cells))
            .WithMethods(call.Has(methods) ? call.Get(methods) : study.Methods)
            .WithReplications(call.Has(replications) ? call.Get(replications) : study.Replications);
    }
}
