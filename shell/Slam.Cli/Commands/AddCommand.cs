using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam add</c>: a saved fit with items that nobody has answered yet.</summary>
internal sealed class AddCommand : SlamCommand
{
    private readonly Argument<string> fit = new("FIT") { Description = "A fit.json written by slam fit." };

    private readonly Option<string> q = new("--q")
    {
        Description = "The Q-matrix of the new items. Those that the fit has are passed over.",
        HelpName = "FILE",
        Required = true,
    };

    private readonly Option<ItemModel?> model = Cli.Options.Parsed<ItemModel?>(
        "--model",
        "The new items' model. [default: the fit's commonest]",
        "MODEL",
        name =>
            ItemModel.All.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new FormatException($"The models are {string.Join(", ", ItemModel.All)}.")
    );

    private readonly OutFile file;
    private readonly InputFlags input = InputFlags.ForQ();

    public AddCommand()
        : base(
            "add",
            "Write a saved fit with new items, which get the parameters of typical ones until they have answers.",
            "slam add results/fit.json --q new-items.csv --out wider.json"
        )
    {
        Add(fit);
        Add(q);
        Add(model);
        file = new(this);
        input.AddTo(this);
    }

    public override void Run(Invocation call) => file.Write(call, [call.Get(fit), call.Get(q)], stream =>
        {
            var saved = SavedFit.Open(call.Get(fit), call.Get(q));
            var items = DatasetReader.ReadQ(call.Get(q), input.Read(call.Parsed), call.Cancellation).Value;
            var wider = saved.WithNewItems(items.Q, call.Get(model));
            call.Note(wider.Fit.Route[^1]);
            FitFile.Write(wider, stream);
        });
}
