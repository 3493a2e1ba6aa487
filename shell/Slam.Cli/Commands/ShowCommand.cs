using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam show</c>: a saved fit, printed again without refitting.</summary>
internal sealed class ShowCommand : SlamCommand
{
    private readonly Argument<string> file = new("FIT") { Description = "A fit.json written by slam fit." };

    private readonly Option<bool> dot = new("--dot")
    {
        Description =
            "Print only the prerequisites, for Graphviz; with --at, the hierarchy at those points of the path.",
    };

    private readonly SummaryOptions summary;

    public ShowCommand()
        : base(
            "show",
            "Print a saved fit, or the hierarchy at another point of its path.",
            "slam show results/fit.json --all",
            "slam show results/fit.json --at 0.70 --dot"
        )
    {
        Add(file);
        summary = new(this);
        Add(dot);
    }

    public override void Run(Invocation call)
    {
        var analysis = FitFile.Read(call.Get(file)).Value;
        if (!call.Get(dot))
        {
            summary.Print(call, analysis, warned: false);
            return;
        }

        var (fit, at) = (analysis.Fit, summary.At(call));
        if (call.Json || (at.Count > 0 && fit.Path.Count == 0))
        {
            throw new UsageException(
                call.Json ? "Give either --dot or --json." : "This fit ran no path. Leave out --at."
            );
        }

        if (at.Select(tuning => fit.Mismatch(tuning)).OfType<string>().FirstOrDefault() is { } remedy)
        {
            throw new UsageException(remedy);
        }

        using var writer = TextFile.Writer(call.Output);
        var graphs = at.Select(tuning => HierarchyDot.From(fit.HierarchyAt(fit.PointNearest(tuning)), fit.Model.Q));
        foreach (var graph in at.Count == 0 ? [HierarchyDot.FromFit(fit)] : graphs)
        {
            writer.Write(graph);
        }
    }
}
