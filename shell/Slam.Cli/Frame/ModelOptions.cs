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
            var list when list.Length == q.Steps.Counts.Count =>
            [
                .. q.Rows.Select((_, row) => list[q.Steps.ItemOf(row)]),
            ],
            var list => throw new UsageException(
                $"--model lists {list.Length} models, but Q has {Shell.Wording.Items(q)}. "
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
                foreach (var row in Rows(q, text[..split].Trim()))
                {
                    models[row] = Model(text[(split + 1)..].Trim());
                }
            }
            catch (FormatException problem)
            {
                throw new UsageException($"--item-model cannot be '{text}'. {problem.Message}");
            }
        }

        return MeasurementModel.FromModels(q, models);
    }

    // An item's name stands for all its steps.
    private static int[] Rows(QMatrix q, string name) =>
        Enumerable
            .Range(0, q.ItemCount)
            .Where(row =>
                new[] { q.ItemNames[row], q.Steps.Names[q.Steps.ItemOf(row)] }.Contains(
                    name,
                    StringComparer.OrdinalIgnoreCase
                )
            )
            .ToArray()
            is [_, ..] rows
            ? rows
            : throw new FormatException($"The items are {Warning.Listing(q.ItemNames)}.");

    private static ItemModel Model(string name) =>
        ItemModel.All.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new FormatException($"The models are {string.Join(", ", ItemModel.All)}.");
}
