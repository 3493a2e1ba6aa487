using System.CommandLine;
using System.Text.Json;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam simulate</c>: responses, Q and the truth behind them.</summary>
internal sealed class SimulateCommand : SlamCommand
{
    private const int MostPatternsShown = 30;
    private const int MostAttributesShown = 60;

    private static readonly string[] WithFit = ["--persons", "--missing-rate"];

    private readonly Option<string> folder = new("--out")
    {
        Description = "Folder for the files.",
        HelpName = "DIR",
        Required = true,
    };
    private readonly Option<string?> fit = new("--fit")
    {
        Description = "Draw from the model of a saved fit.",
        HelpName = "FILE",
    };
    private readonly Option<bool> ids = new("--ids")
    {
        Description = "Start the responses with a column of person ids.",
    };
    private readonly DesignOptions design;
    private readonly OccasionOptions occasions;
    private readonly LogOptions log;

    public SimulateCommand()
        : base(
            "simulate",
            "Draw responses from a known model, and write the truth beside them.",
            "slam simulate --out data --attributes 20 --persons 1000 --noise 0.1",
            "slam simulate --out data --q q.csv --model gdina --hierarchy \"A>B,B>C\" --missing-rate 0.1",
            "slam simulate --out data --population graph --attributes 30 --persons 2000",
            "slam simulate --out data --occasions 2 --attributes 4 --gain 0.5",
            "slam simulate --out data --over-time --attributes 20 --persons 2000",
            "slam simulate --out data --fit results/fit.json --persons 5000"
        )
    {
        Add(folder);
        design = new(this);
        occasions = new(this);
        Add(fit);
        Add(ids);
        log = new(this);
    }

    public override void Run(Invocation call)
    {
        if (Refusal.OfChoices(() => design.Cells(call)) is not [var cell])
        {
            throw new UsageException(
                "Give each option one value, without commas. Lists of values are for 'slam study'."
            );
        }

        var (chosen, key) = (cell.Design, new RandomKey(call.Seed));
        var analysis = call.Get(fit) is { } path ? Saved(call, path) : null;
        var saved = analysis?.Fit;
        var persons = saved is null || Typed(call).Contains("--persons") ? chosen.Persons : saved.Persons;
        if (occasions.Draw(call, [.. Typed(call)], cell, saved, persons) is { } panel)
        {
            Write(
                call,
                (output, map, progress) => OccasionFiles.Write(panel, output, map, progress),
                json => OccasionFiles.WriteTruth(panel, json),
                () =>
                    Describe(
                        call.Page,
                        saved?.Model.Measurement ?? MeasurementModel.From(panel.Q, chosen.Model),
                        panel.Paths.Count,
                        $"{Page.Count(panel.Responses.Occasions.Names.Count, "occasion")} in the column time",
                        $"In {call.Get(folder)}: {string.Join(", ", PopulationFiles.FileNames)}."
                    )
            );
        }
        else if (log.Draw(call, [.. Typed(call)], chosen, saved) is { } drawn)
        {
            Write(
                call,
                (output, _, _) => LogFiles.Write(drawn, output),
                json => LogFiles.WriteTruth(drawn, json),
                () =>
                    Describe(
                        call.Page,
                        MeasurementModel.From(drawn.Q, ItemModel.Dina),
                        drawn.Patterns.Count,
                        $"a log of {Page.Count(drawn.Responses.RequireLog().Count, "attempt")}",
                        $"In {call.Get(folder)}: {string.Join(", ", LogFiles.FileNames)}."
                    )
            );
        }
        else if (saved is { Groups.Count: > 0 })
        {
            var files = GroupFiles.FromFit(saved, persons, key, chosen.MissingRate).WithIds(call.Get(ids));

            // A column that the fit knew by its number has no name to pass on.
            files = analysis!.DesignColumns.Group.All(char.IsAsciiDigit)
                ? files
                : files.WithGroupColumn(analysis.DesignColumns.Group);
            Write(call, files.WriteTo, files.WriteTruth, () =>
                Describe(
                    call.Page,
                    saved.Model.Measurement,
                    persons,
                    $"{Page.Count(saved.Groups.Count, "group")} in the column {files.GroupColumn}",
                    $"In {call.Get(folder)}: {string.Join(", ", PopulationFiles.FileNames)}."
                )
            );
        }
        else if (saved?.Network.IsAvailable ?? cell.Population.IsAvailable)
        {
            var source = saved is null
                ? PopulationFiles.FromDesign(cell.Population.Value, key)
                : PopulationFiles.FromModel(saved.Network.Value.Model, persons, key, chosen.MissingRate);
            var files = source.WithIds(call.Get(ids));
            Write(call, files.WriteTo, files.WriteTruth, () => Describe(call.Page, files, call.Get(folder)));
        }
        else
        {
            var source = saved is null
                ? SimulationFiles.FromDesign(chosen, key)
                : SimulationFiles.FromModel(saved.Model, persons, key, chosen.MissingRate);
            var files = source.WithIds(call.Get(ids));
            Write(call, files.WriteTo, files.WriteTruth, () => Describe(call.Page, files, call.Get(folder)));
        }
    }

    private static void Describe(Page page, MeasurementModel test, int persons, string population, string files)
    {
        page.Heading("Simulated");
        page.Paragraph(
            $"{Page.Count(persons, "person")}, {Wording.Items(test.Q)} "
                + $"({string.Join(", ", test.Models.Distinct())}), "
                + $"{Page.Count(test.Q.AttributeCount, "attribute")}, {population}."
        );
        page.Paragraph(files);
    }

    private static void Describe(Page page, PopulationFiles files, string folder) =>
        Describe(
            page,
            files.Items.Measurement,
            files.Persons,
            files.Truth.Match(
                model => $"a network with {Page.Count(model.Network.Edges.Count, "edge")}",
                _ => "neither a list nor a network"
            ),
            $"In {folder}: {string.Join(", ", PopulationFiles.FileNames)}."
        );

    private static void Describe(Page page, SimulationFiles files, string folder)
    {
        var (truth, q) = (files.Truth, files.Truth.Q);
        Describe(
            page,
            truth.Measurement,
            files.Persons,
            Page.Count(truth.Patterns.Count, "true pattern"),
            $"In {folder}: {string.Join(", ", SimulationFiles.FileNames)}."
        );
        if (truth.Patterns.Count <= MostPatternsShown && q.AttributeCount <= MostAttributesShown)
        {
            page.Heading("True patterns");
            page.Table(
                ["Pattern", "Share"],
                truth.Patterns.Zip(truth.Proportions, (pattern, share) => new[] { $"{pattern}", Page.Number(share, 4) })
            );
        }
    }

    private void Write(
        Invocation call,
        Action<OutputFolder, BlockMap, Action<FitProgress>> files,
        Action<Utf8JsonWriter> truth,
        Action describe
    )
    {
        using var output = call.OpenFolder(
            call.Get(folder),
            SimulationFiles.FileNames,
            design.Inputs(call).Append(call.Get(fit))
        );
        call.WithProgress(progress =>
        {
            files(output, call.Map, progress);
            return output;
        });
        output.Commit();
        if (call.Json)
        {
            call.WriteJson(truth);
        }
        else
        {
            describe();
        }
    }

    private IEnumerable<string> Typed(Invocation call) => design.All.Where(call.Has).Select(option => option.Name);

    private Analysis Saved(Invocation call, string path) =>
        Typed(call).Except(WithFit).FirstOrDefault() is { } other
            ? throw new UsageException($"--fit fixes the model, so {other} does not apply. Leave out one of them.")
            : FitFile.Read(path).Value;
}
