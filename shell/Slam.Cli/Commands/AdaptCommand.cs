using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam adapt</c>: replays an adaptive test on recorded answers.</summary>
internal sealed class AdaptCommand : AdaptiveCommand
{
    private readonly Option<bool> random = new("--against-random")
    {
        Description =
            "Also replay items in a random order, and say how many each way needs to agree with the whole test.",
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
        var replay = call.WithProgress(progress => test.Replay(data.Responses, call.Map, progress));
        var curve = call.Get(random)
            ? call.WithProgress(progress => test.Compare(replay, data.Responses, call.Seed, call.Map, progress))
            : null;
        AdaptiveFiles.WriteReplay(fit, data, replay, curve, call.Json, stream, call.Map);
        call.Note($"{replay} {curve}".TrimEnd());
    }
}
