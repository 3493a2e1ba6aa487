using Slam.Core;

namespace Slam.Shell;

/// <summary>What <c>slam assemble</c> and <c>slam study --fit</c> print.</summary>
internal static class FormSummary
{
    public static void Write(Page page, FixedForm form)
    {
        var q = form.Measurement.Q;
        page.Heading($"A form of {Page.Count(form.Items.Count, "item")}, in the order chosen");
        page.Paragraph(string.Join(", ", q.Steps.Names));
        page.Heading("Persons classified rightly by the first items, if the model holds");
        page.Table(
            ["Items", .. form.Accuracy.Select(part => $"{part.Length}")],
            [
                .. q.AttributeNames.Select(
                    string[] (name, k) => [name, .. form.Accuracy.Select(part => Page.Number(part.Attributes[k], 2))]
                ),
                ["Mean", .. form.Accuracy.Select(part => Page.Number(part.Attributes.Average(), 2))],
            ]
        );
        page.Heading($"Identifiability of the form alone: {Names.Of(form.Identifiability.Conclusion)}");
        page.Paragraph(form.Identifiability.Explanation);
    }

    public static void Write(Page page, SamplePlan plan, double target)
    {
        page.Heading("Persons and items needed, if the model holds");
        page.Paragraph(
            plan.Smallest(target)
                .Match(
                    cell =>
                        $"Of the sizes tried, {Page.Count(cell.Persons, "person")} and {Page.Count(cell.Length, "item")} are the fewest answers that classify {Page.Percent(target)} of the attributes rightly.",
                    _ =>
                        $"No size that was tried classifies {Page.Percent(target)} of the attributes rightly. The most is {Page.Percent(plan.Cells.Max(cell => cell.Accuracy))}."
                )
        );
        page.Table(
            ["Items", "Persons", "Accuracy", "±", "Worst attribute", "Error of items", "Error of mastery"],
            plan.Cells.Select(
                string[] (cell) =>
                    [
                        $"{cell.Length}",
                        $"{cell.Persons}",
                        .. new[]
                        {
                            cell.Accuracy,
                            cell.Margin,
                            cell.WorstAttribute,
                            cell.ItemError,
                            cell.MasteryError,
                        }.Select(x => Page.Number(x, 3)),
                    ]
            )
        );
        page.Paragraph(
            $"Each row is from {plan.Replications} data sets that were drawn from the fit and fitted again; ± is the 95% interval of the accuracy. "
                + "The errors are root mean squares: of the items' probabilities, and of the proportions mastering the attributes."
        );
    }
}
