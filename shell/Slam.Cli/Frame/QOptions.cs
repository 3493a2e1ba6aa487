using System.CommandLine;
using System.Globalization;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>Where a fit's Q comes from: a file, the answers, or both.</summary>
internal sealed class QOptions
{
    private readonly Option<string?> file = new("--q")
    {
        Description = "The Q-matrix: one row an item, one column an attribute.",
        HelpName = "FILE",
    };

    private readonly Option<QRequest?> attributes = Options.Parsed<QRequest?>(
        "--attributes",
        "In place of --q: learn Q with K attributes, or choose their number too.",
        "K|FROM:TO|auto",
        Parse
    );

    private readonly Option<bool> keep = new("--keep-attributes")
    {
        Description =
            "With --attributes: give them even if one ability, or no structure, explains the answers as well.",
    };

    private readonly Option<bool> revise = new("--revise-q")
    {
        Description = "Start from --q, keep its names, and change the entries that the answers clearly contradict.",
    };

    public QOptions(Command command) => Array.ForEach<Option>([file, attributes, keep, revise], command.Add);

    public string? Path(Invocation call) => call.Get(file);

    /// <summary>Refuses what cannot go together, and tells whether the fit will make a Q of its own.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="hasStart">Whether a saved fit can stand in for the file.</param>
    /// <param name="naming">The command's options that name attributes.</param>
    public bool Check(Invocation call, bool hasStart, params Option[] naming)
    {
        var (given, learns) = (call.Has(file), call.Has(attributes));
        var ofFile = call.Parsed.CommandResult.Command.Options.Where(option =>
            option.Name.StartsWith("--q-", StringComparison.Ordinal)
        );
        var problem =
            given && learns
                ? "--attributes learns Q in place of --q. Leave out one of them; to start from your Q, give --q with --revise-q."
            : !given && call.Get(revise)
                ? "--revise-q needs the Q to start from. Give it with --q, or learn one with --attributes alone."
            : !given && !learns && !hasStart
                ? "Give the Q-matrix with --q, or learn it from the answers with --attributes K or --attributes auto."
            : !learns && call.Get(keep) ? "--keep-attributes needs --attributes. A given Q always keeps its attributes."
            : learns && naming.Concat(ofFile).FirstOrDefault(call.Has) is { } option
                ? $"{option.Name} needs a known Q, and --attributes has yet to learn one. Learn it first with --out, and then give its q.csv to --q."
            : null;
        problem ??=
            !given && ofFile.FirstOrDefault(call.Has) is { } unused
                ? $"{unused.Name} says how to read the file of --q. Give that too."
                : null;
        return problem is null ? learns || call.Get(revise) : throw new UsageException(problem);
    }

    public AnalysisRequest AddTo(Invocation call, AnalysisRequest request) =>
        call.Get(revise) ? request.WithRevisedQ()
        : call.Get(attributes) is { } sizes ? request.WithLearnedQ(sizes.WithKeptAttributes(call.Get(keep)))
        : request;

    private static QRequest Parse(string text)
    {
        int[] ends =
        [
            .. text.Split(':')
                .Select(end =>
                    int.TryParse(end, NumberStyles.None, CultureInfo.InvariantCulture, out var count) ? count : 0
                ),
        ];
        return text.Equals("auto", StringComparison.OrdinalIgnoreCase) ? QRequest.Auto
            : ends.Length <= 2 && ends[0] >= 1 && ends[0] <= ends[^1] && ends[^1] <= Limits.Attributes
                ? QRequest.Between(ends[0], ends[^1])
            : throw new FormatException(
                $"It must be a number from 1 to {Limits.Attributes}, a rising range such as 3:8, or auto."
            );
    }
}
