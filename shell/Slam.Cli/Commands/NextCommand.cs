using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam next</c>: each person's next item, after their answers so far.</summary>
internal sealed class NextCommand()
    : AdaptiveCommand(
        "next",
        "Choose each person's next item, or say why their test is over, as CSV.",
        "slam next results/fit.json so-far.csv --id student --until 0.9 --length 20",
        "slam next results/fit.json so-far.csv --practice 0.7 --json"
    )
{
    protected override void Write(Invocation call, Fit fit, AdaptiveTest test, Dataset data, Stream stream)
    {
        var items = call.WithProgress(progress => test.NextFor(data.Responses, call.Map, progress));
        if (call.Json)
        {
            JsonText.Write(stream, json => AdaptiveFiles.WriteNextJson(data, items, json));
        }
        else
        {
            AdaptiveFiles.WriteNextCsv(data, items, stream);
        }
    }
}
