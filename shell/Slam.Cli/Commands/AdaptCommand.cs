using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam adapt</c>: replays an adaptive test on recorded answers.</summary>
internal sealed class AdaptCommand : AdaptiveCommand
{
    private const double Share = 0.95;

    private readonly Option<bool> random = new("--against-random")
    {
        Description = "Also replay items in a random order, and say how many each way needs to agree with the whole test.",
    };

    public AdaptCommand()
        : base(
            "adapt",
            "Replay an adaptive test on recorded answers: the persons as slam score gives them, with their items.",
            "slam adapt results/fit.json responses.csv --length 10 --against-random --out short.csv",
            "slam adapt results/fit.json responses.csv --until 0.9 --exposure 0.5 --json"
        ) => Add(random);

    public override void Run(Invocation call)
    {
        if (!Rule.HasEnd(call))
        {
            throw new UsageException("Say when the test ends, with --length or --until.");
        }

        base.Run(call);
    }

    protected override void Write(Invocation call, Fit fit, AdaptiveTest test, Dataset data, Stream stream)
    {
        var (replay, yardstick) = call.WithProgress(progress =>
            (
                test.Replay(data.Responses, call.Map, progress),
                call.Get(random) ? test.AtRandom(data.Responses, call.Seed, call.Map, progress) : null
            )
        );
        AdaptiveFiles.WriteReplay(fit, data, replay, yardstick, call.Json, stream, call.Map);
        call.Note(replay.ToString());
        if (yardstick is not null)
        {
            call.Note(
                $"To classify {Page.Number(100 * Share, 0)}% as the whole test does takes {Needed(replay.Agreement)} chosen items, or {Needed(yardstick)} at random."
            );
        }
    }

    private static string Needed(Agreement agreement) =>
        agreement.LengthFor(Share).Match(length => $"{length}", _ => $"more than {agreement.ByLength.Count - 1}");
}
