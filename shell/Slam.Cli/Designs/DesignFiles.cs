using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>The options that give a design its Q, its true patterns or their hierarchy.</summary>
internal sealed class DesignFiles
{
    private readonly Option<string?> q = new("--q")
    {
        Description = "Use this Q-matrix, with its names.",
        HelpName = "FILE",
    };
    private readonly Option<string?> patterns = new("--patterns")
    {
        Description = "The true patterns.",
        HelpName = "FILE",
    };
    private readonly Option<string?> hierarchy = new("--hierarchy")
    {
        Description = "Draw only patterns that respect these prerequisites. Unnamed attributes are A1, A2, ...",
        HelpName = "A>B,B>C",
    };

    public InputFlags Reading { get; } = InputFlags.ForQ();

    public Option[] All => [q, patterns, hierarchy];

    public Option[] OfList => [patterns, hierarchy];

    public IEnumerable<string?> Paths(Invocation call) => [call.Get(q), call.Get(patterns)];

    public QMatrix? ReadQ(Invocation call)
    {
        var file = call.Get(q) is { } path ? DatasetReader.ReadQ(path, Reading.Read(call.Parsed)).Value : null;
        call.Warn(file?.Warnings ?? []);
        return file?.Q;
    }

    /// <summary>The design with the given patterns or prerequisites.</summary>
    public SimulationDesign Restrict(Invocation call, SimulationDesign design)
    {
        // Every Q that the design draws has the same names.
        QMatrix Named() => design.Q.Draw(default);
        return design
            .WithPatterns(call.Get(patterns) is { } path ? Reading.ReadPatterns(call, path, Named(), call.Get(q)) : [])
            .WithPrerequisites(
                call.Get(hierarchy) is { } text ? DatasetReader.ParseHierarchy(text, Named()).Value : []
            );
    }
}
