using Slam.Core;

namespace Slam.Shell;

/// <summary>The items of a saved fit that a wide table has. It is read as a test of those alone, and the others are unanswered.</summary>
internal sealed class ShortForm
{
    private readonly QMatrix whole;
    private readonly int[]? rows;

    public ShortForm(Table table, LabelledQ q, InputOptions options)
    {
        (whole, Q) = (q.StepRows!, q);
        var columns =
            table.Header is null || options.ByPosition || options.Layout != ResponseLayout.Wide ? [] : table.Columns();
        var named = columns.ToLookup(column => q.Lookup.Find(table.Name(column)));
        int[] items = [.. named.Select(same => same.Key).Where(item => item >= 0).Order()];
        string[] absent = [.. q.Labels.Where((_, item) => !named.Contains(item))];

        // Names such as V1, V2 only count the columns. Answers under as many other names are those items, misspelt or renamed.
        var strangers = named[-1].Count(table.HoldsAnswers);
        if (
            items.Length == 0
            || absent.Length <= strangers
            || LabelledQ.AreStandIns([.. items.Select(item => table.Name(named[item].First()))])
            || LongColumns.AreMeant(table, q, options)
        )
        {
            return;
        }

        (rows, Q) = (
            [.. items.SelectMany(whole.Steps.RowsOf)],
            LabelledQ.From(whole.OfItems(items)) with
            {
                IsNamed = true,
            }
        );
        table.File.Note(
            "short-form",
            $"It has {items.Length} of the fit's {q.Labels.Count} items. The others are taken as not answered: {NameText.Listing(absent)}."
        );
    }

    /// <summary>The test to read.</summary>
    public LabelledQ Q { get; }

    /// <summary>Answers to that test as answers to the whole.</summary>
    public Responses Widened(Responses responses) =>
        rows is null ? responses : responses.Widened(rows, whole.ItemCount);
}
