using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>Each item's parameters and fit.</summary>
internal static class ItemSection
{
    private const int MaxCharted = 75;

    public static void Write(HtmlPage page, Findings found)
    {
        var (fit, q) = (found.Fit, found.Fit.Model.Q);
        page.Section("items", "Items");
        page.Paragraph(
            "A good item is rarely answered right without its attributes, and nearly always with them: the "
                + "longer its line, the more it tells."
        );
        if (q.Steps.Exist)
        {
            page.Paragraph(
                $"With partial credit, the test has {Items(q)}. A name that ends in :2 is an item's second step, and its chances are those of the persons who passed the first."
            );
        }

        int[] items = [.. Enumerable.Range(0, q.ItemCount)];
        var caption = "The chance of a right answer with none of the item's attributes (hollow) and with all (filled).";
        if (items.Length > MaxCharted)
        {
            items = [.. items.OrderBy(j => fit.Discrimination(j) ?? (fit.WasAnswered(j) ? 0 : 1))];
            WriteOverview(page, fit);
            caption += $" These are the {MaxCharted} least telling of {Count(items.Length, "item")}.";
        }

        if (items.Take(MaxCharted).Any(j => fit.LowChance(j) is null || fit.HighChance(j) is null))
        {
            caption += " A dot is missing where no selected pattern lies at that end, or nobody answered.";
        }

        var ranges = items.Take(MaxCharted).Select(j => (q.ItemNames[j], fit.LowChance(j), fit.HighChance(j)));
        page.Figure("items", RowChart.Ranges([.. ranges], "Each item's chance of a right answer"), caption);
        WriteTable(page, found, items);
        WriteModelTests(page, found);
    }

    private static void WriteModelTests(HtmlPage page, Findings found)
    {
        var (fit, tests) = (found.Fit, found.Checks?.ModelTests ?? []);
        int[] items = [.. Enumerable.Range(0, tests.Count).Where(j => tests[j].Any(own => own.Test.IsAvailable))];
        if (items.Length == 0)
        {
            return;
        }

        page.Heading("Would a simpler model do?");
        page.Paragraph($"The p-values of Wald tests. {SimplestModel}");
        page.Table(
            ["Item", "Simplest", .. ItemModelTest.Reduced.Select(model => $"#{model.Name.ToUpperInvariant()}")],
            items,
            j =>
                [
                    Shorten(fit.Model.Q.ItemNames[j], 80),
                    ItemModelSelection.Simplest(fit, j, tests[j]).Name.ToUpperInvariant(),
                    .. tests[j]
                        .Select(own => own.Test.Match(wald => wald.P < 0.001 ? "<0.001" : Fixed(wald.P, 3), _ => Dash)),
                ],
            MaxCharted,
            "slam diagnose gives every item's tests."
        );
    }

    private static void WriteOverview(HtmlPage page, Fit fit)
    {
        (string Name, Func<int, double?> Value)[] figures =
        [
            ("Guess", j => fit.LowChance(j)),
            ("Slip", j => 1 - fit.HighChance(j)),
            ("Gain from the attributes", j => fit.Discrimination(j)),
            ("Ability slope", j => fit.AbilitySlope(j)),
        ];
        page.Table(
            ["Over all answered items", "#A tenth are below", "#Median", "#A tenth are above"],
            fit.AbilitySlope(0) is null ? figures[..^1] : figures,
            figure => [figure.Name, .. fit.Deciles(figure.Value).Select(value => Fixed(value))],
            room: 1000
        );
    }

    private static void WriteTable(HtmlPage page, Findings found, int[] items)
    {
        var (fit, test) = (found.Fit, found.Fit.Model.Measurement);
        var (mixed, graded) = (test.Models.Distinct().Count() > 1, items.Any(j => test.GroupCount(j) > 2));
        (string Heading, bool Shown, Func<int, string> Text)[] all =
        [
            ("Item", true, j => Shorten(test.Q.ItemNames[j], 80)),
            ("Model", mixed, j => test.Models[j].Name),
            ("Requires", true, j => List(test.Q.RequiredBy(j).Select(k => found.Attributes[k]), 12)),
            ("#Guess", true, j => Fixed(fit.LowChance(j), 3) + Error(found, j, 0)),
            ("#Slip", true, j => Fixed(1 - fit.HighChance(j), 3) + Error(found, j, test.GroupCount(j) - 1)),
            ("#Ability slope", fit.AbilitySlope(0) is not null, j => Fixed(fit.AbilitySlope(j))),
            ("#RMSD", found.Checks is not null, j =>
                found.Checks!.Items.Rmsd[j].Match(value => Fixed(value, 3), _ => Dash)
            ),
            ("With some attributes", graded, j => Between(fit, j)),
        ];
        var columns = Array.FindAll(all, column => column.Shown);
        if (items.Length > MaxCharted)
        {
            page.Paragraph("The least telling items come first.");
        }

        page.Table(
            [.. columns.Select(column => column.Heading)],
            items,
            j => [.. columns.Select(column => column.Text(j))],
            MaxCharted,
            "items.csv has every item's parameters, and slam diagnose gives every item's fit."
        );
        var errors = found.Checks?.Errors?.Probabilities.SelectMany(item => item).ToArray() ?? [];
        var reason = errors.CountBy(error => error.Reason).OrderByDescending(entry => entry.Value).FirstOrDefault().Key
            ?? "";
        (bool Needed, string Text)[] notes =
        [
            (true, "Guess: a right answer with none of the attributes. Slip: a wrong answer with all of them."),
            (
                found.Checks?.Errors is not null,
                $"Standard errors, in brackets, take the {ModelText.Of(found.Fit).Given} as given."
            ),
            (
                fit.AbilitySlope(0) is not null,
                "The chances are those at mean ability; the slope is the rise of their log-odds with a standard deviation of it."
            ),
            (reason.Length > 0, $"Most are not available: {reason}."),
            (found.Checks is not null, "RMSD is the typical gap between observed and predicted success."),
            (graded, "A key such as 10 says which of the required attributes are mastered, in order."),
            (items.Any(j => fit.Estimable[j].Contains(false)), "What the answers do not determine is left out."),
        ];
        page.Note(string.Join(' ', notes.Where(note => note.Needed).Select(note => note.Text)));
    }

    private static string Error(Findings found, int item, int group) =>
        found.Checks?.Errors is { } errors && found.Fit.Estimable[item][group]
            ? $" ({errors.Probabilities[item][group].Match(value => Fixed(value, 3), _ => Dash)})"
            : "";

    private static string Between(Fit fit, int item)
    {
        string Key(int group) => string.Concat(fit.Model.Q.RequiredBy(item).Select((_, b) => (group >> b) & 1));
        var groups = Enumerable
            .Range(1, Math.Max(0, fit.Estimable[item].Count - 2))
            .Where(group => fit.Estimable[item][group]);
        return groups.Any()
            ? List(groups.Select(group => $"{Key(group)}:\u00A0{Fixed(fit.Chance(item, group), 3)}"), 14)
            : "";
    }
}
