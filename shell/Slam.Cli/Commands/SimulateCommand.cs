using System.CommandLine;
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

    public SimulateCommand()
        : base(
            "simulate",
            "Draw responses from a known model, and write the truth beside them.",
            "slam simulate --out data --attributes 20 --persons 1000 --noise 0.1",
            "slam simulate --out data --q q.csv --model gdina --hierarchy \"A>B,B>C\" --missing-rate 0.1",
            "slam simulate --out data --fit results/fit.json --persons 5000"
        )
    {
        Add(folder);
        design = new(this);
        Add(fit);
        Add(ids);
    }

    public override void Run(Invocation call)
    {
        if (Refusal.OfChoices(() => design.Cells(call)) is not [{ Design: var chosen }])
        {
            throw new UsageException(
                "Give each option one value, without commas. Lists of values are for 'slam study'."
            );
        }

        var source = call.Get(fit) is { } path
            ? FromFit(call, path, chosen)
            : SimulationFiles.FromDesign(chosen, new(call.Seed));
        var files = source.WithIds(call.Get(ids));
        using var output = call.OpenFolder(
            call.Get(folder),
            SimulationFiles.FileNames,
            design.Inputs(call).Append(call.Get(fit))
        );
        call.WithProgress(progress =>
        {
            files.WriteTo(output, call.Map, progress);
            return files;
        });
        output.Commit();
        if (call.Json)
        {
            call.WriteJson(files.WriteTruth);
        }
        else
        {
            Describe(call.Page, files, call.Get(folder));
        }
    }

    private static void Describe(Page page, SimulationFiles files, string folder)
    {
        var (truth, q) = (files.Truth, files.Truth.Q);
        page.Heading("Simulated");
        page.Paragraph(
            $"{Page.Count(files.Persons, "person")}, {Page.Count(q.ItemCount, "item")} "
                + $"({string.Join(", ", truth.Measurement.Models.Distinct())}), "
                + $"{Page.Count(q.AttributeCount, "attribute")}, {Page.Count(truth.Patterns.Count, "true pattern")}."
        );
        page.Paragraph($"In {folder}: {string.Join(", ", SimulationFiles.FileNames)}.");
        if (truth.Patterns.Count <= MostPatternsShown && q.AttributeCount <= MostAttributesShown)
        {
            page.Heading("True patterns");
            page.Table(
                ["Pattern", "Share"],
                truth.Patterns.Zip(truth.Proportions, (pattern, share) => new[] { $"{pattern}", Page.Number(share, 4) })
            );
        }
    }

    private SimulationFiles FromFit(Invocation call, string path, SimulationDesign chosen)
    {
        string[] typed = [.. design.All.Where(call.Has).Select(option => option.Name)];
        if (typed.Except(WithFit).FirstOrDefault() is { } other)
        {
            throw new UsageException($"--fit fixes the model, so {other} does not apply. Leave out one of them.");
        }

        var saved = FitFile.Read(path).Value.Fit;
        var persons = typed.Contains("--persons") ? chosen.Persons : saved.Persons;
        return SimulationFiles.FromModel(saved.Model, persons, new(call.Seed), chosen.MissingRate);
    }
}
