using System.CommandLine;
using Slam.Core;

namespace Slam.Cli;

/// <summary><c>--model</c> and <c>--item-model</c>: the item model of the whole test, and exceptions by name.</summary>
internal sealed class ModelOptions
{
    private readonly bool mayChoose;

    // Null stands for auto.
    private readonly Option<ItemModel?[]?> model;

    private readonly Option<string[]> exceptions = new("--item-model")
    {
        Description = "Another model for one item, as in Item07=gdina. May be repeated.",
        HelpName = "ITEM=MODEL",
    };

    public ModelOptions(Command command, bool mayChoose = false)
    {
        this.mayChoose = mayChoose;
        model = Options.Parsed<ItemModel?[]?>(
            "--model",
            $"Item model: {Choices}; or a comma list in the order of Q.{(mayChoose ? " auto takes each item's simplest adequate one." : "")} [default: dina]",
            "MODEL",
            text => [.. text.Split(',', StringSplitOptions.TrimEntries).Select(Model)]
        );
        command.Add(model);
        command.Add(exceptions);
    }

    private string Choices => string.Join(", ", ItemModel.All) + (mayChoose ? ", auto" : "");

    /// <summary>The test. An item whose model is not named keeps that of the earlier fit, if there is one.</summary>
    public MeasurementModel Read(Invocation call, QMatrix q, Fit? earlier = null) =>
        MeasurementModel.FromModels(q, Models(call, q, earlier).Select(own => own ?? ItemModel.Gdina));

    /// <summary>The rows of Q whose models are to be chosen. They start as GDINA.</summary>
    public int[] Open(Invocation call, QMatrix q) =>
        [.. Models(call, q).Index().Where(row => row.Item is null).Select(row => row.Index)];

    private ItemModel?[] Models(Invocation call, QMatrix q, Fit? earlier = null)
    {
        ItemModel?[] models = call.Get(model) switch
        {
            null or [] when earlier is not null => [.. earlier.ModelsFor(q)],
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

        return models;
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

    private ItemModel? Model(string name) =>
        mayChoose && name.Equals("auto", StringComparison.OrdinalIgnoreCase)
            ? null
            : ItemModel.All.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw new FormatException($"The models are {Choices}.");
}
