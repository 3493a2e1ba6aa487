using System.CommandLine;
using Slam.Core;

namespace Slam.Cli;

/// <summary><c>--model</c> and <c>--item-model</c>: the item model of the whole test, and exceptions by name.</summary>
internal sealed class ModelOptions
{
    private readonly Option<ItemModel[]?> model = Options.Parsed<ItemModel[]?>(
        "--model",
        $"Item model: {string.Join(", ", ItemModel.All)}; or a comma list in the order of Q. [default: dina]",
        "MODEL",
        text => [.. text.Split(',', StringSplitOptions.TrimEntries).Select(Model)]
    );

    private readonly Option<string[]> exceptions = new("--item-model")
    {
        Description = "Another model for one item, as in Item07=gdina. May be repeated.",
        HelpName = "ITEM=MODEL",
    };

    public ModelOptions(Command command)
    {
        command.Add(model);
        command.Add(exceptions);
    }

    public MeasurementModel Read(Invocation call, QMatrix q)
    {
        ItemModel[] models = call.Get(model) switch
        {
            null or [] => [.. Enumerable.Repeat(ItemModel.Dina, q.ItemCount)],
            [var one] => [.. Enumerable.Repeat(one, q.ItemCount)],
            var list when list.Length == q.ItemCount => list,
            var list => throw new UsageException(
                $"--model lists {list.Length} models, but Q has {q.ItemCount} items. "
                    + "Give one model, or one for each item."
            ),
        };
        foreach (var text in call.Get(exceptions))
        {
            try
            {
                var split = text.LastIndexOf('=') is > 0 and var at
                    ? at
                    : throw new FormatException("Write ITEM=MODEL.");
                models[Item(q, text[..split].Trim())] = Model(text[(split + 1)..].Trim());
            }
            catch (FormatException problem)
            {
                throw new UsageException($"--item-model cannot be '{text}'. {problem.Message}");
            }
        }

        return MeasurementModel.FromModels(q, models);
    }

    private static int Item(QMatrix q, string name) =>
        Array.FindIndex(q.ItemNames.ToArray(), item => item.Equals(name, StringComparison.OrdinalIgnoreCase))
            is >= 0
                and var j
            ? j
            : throw new FormatException($"The items are {Warning.Listing(q.ItemNames)}.");

    private static ItemModel Model(string name) =>
        ItemModel.All.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new FormatException($"The models are {string.Join(", ", ItemModel.All)}.");
}
