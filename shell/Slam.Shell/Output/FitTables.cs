using Slam.Core;

namespace Slam.Shell;

/// <summary>One number about an item; the value is absent where the data do not determine it.</summary>
internal sealed record ItemRow(string Item, string Model, string Requires, string Parameter, double? Value);

/// <summary><c>patterns.csv</c> and <c>items.csv</c>.</summary>
internal static class FitTables
{
    public static void WritePatterns(TextWriter writer, SlamModel model)
    {
        var rows = new CsvRows(writer);
        rows.Texts(model.Q.AttributeNames).Text("proportion").EndRow();
        foreach (var (pattern, proportion) in model.Patterns.Zip(model.Proportions))
        {
            rows.Pattern(pattern).Number(proportion).EndRow();
        }
    }

    public static void WriteItems(TextWriter writer, Fit fit)
    {
        var rows = new CsvRows(writer);
        rows.Raw("item,model,requires,parameter,value").EndRow();
        foreach (var row in Enumerable.Range(0, fit.Model.Q.ItemCount).SelectMany(item => ItemRows(fit, item)))
        {
            rows.Text(row.Item).Text(row.Model).Text(row.Requires).Text(row.Parameter).Number(row.Value).EndRow();
        }
    }

    /// <summary>
    /// Guess and slip, or P(01) and the like, which a spreadsheet cannot take for a number; then the effects.
    /// </summary>
    public static IEnumerable<ItemRow> ItemRows(Fit fit, int item)
    {
        var (q, model) = (fit.Model.Q, fit.Model.Measurement.Models[item]);
        var required = q.RequiredBy(item);
        var requires = string.Join(" + ", required.Select(k => q.AttributeNames[k]));
        return fit
            .Model.Items.Probabilities(item)
            .Select(
                (theta, group) =>
                {
                    var key = ItemJson.Key(model, required.Count, group);
                    double? value = fit.Estimable[item][group] ? ItemJson.Shown(model, group, theta) : null;
                    return new ItemRow(
                        q.ItemNames[item],
                        model.Name,
                        requires,
                        model.IsTwoParameter ? key : $"P({key})",
                        value
                    );
                }
            )
            .Concat(
                ItemEffect
                    .Of(fit, item)
                    .Select(effect => new ItemRow(
                        q.ItemNames[item],
                        model.Name,
                        requires,
                        $"beta({effect.NameIn(q)})",
                        effect.Estimate.OrNull()
                    ))
            )
            .Concat(
                fit.AbilitySlope(item) is { } slope
                    ? [new(q.ItemNames[item], model.Name, requires, "ability slope", slope)]
                    : []
            )
            .Concat(
                fit.Groups.Where(_ => fit.IsFreed(item))
                    .SelectMany(
                        group => ItemRows(fit.Of(group), item),
                        (group, row) => row with { Parameter = $"{row.Parameter} in {group.Name}" }
                    )
            );
    }
}
