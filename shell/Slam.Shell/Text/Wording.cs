using System.Globalization;
using System.Text;
using Slam.Core;

namespace Slam.Shell;

/// <summary>Numbers and users' names as a report shows them, the same in every locale.</summary>
internal static class Wording
{
    /// <summary>Stands for a value that is not available.</summary>
    public const string Dash = "–";

    public static string Spread(Fit fit) =>
        "Patterns that no item tells apart form a class, and the figures take its members to be "
        + $"{ModelText.Of(fit).Members}.";

    public static string Range(AttributeMastery mastery) =>
        $"{Percent(mastery.Least, 0)} to {Percent(mastery.Most, 0)}";

    public static string Fixed(double? value, int decimals = 2) =>
        value is { } known && double.IsFinite(known) ? Format(known, $"N{decimals}") : Dash;

    public static string General(double value) => Format(value, "G6");

    public static string Percent(double share, int decimals = 1)
    {
        // Rounding must not turn "a few" into "nobody", or "nearly all" into "everybody".
        var least = Math.Pow(10, -decimals);
        return (100 * share) switch
        {
            > 1e-7 and var low when low < least / 2 => $"<{Fixed(least, decimals)}%",
            < 100 - 1e-7 and var high when high >= 100 - (least / 2) => $">{Fixed(100 - least, decimals)}%",
            var value => $"{Fixed(value, decimals)}%",
        };
    }

    public static string Count(long count, string noun) => $"{Fixed(count, 0)} {Noun(count, noun)}";

    public static string Noun(long count, string noun) => count == 1 ? noun : $"{noun}s";

    /// <summary>"a, b and c", or the first few and how many more.</summary>
    public static string List(IEnumerable<string> names, int shown = 6)
    {
        string[] all = [.. names.Select(name => Shorten(name, 60))];
        return all.Length switch
        {
            0 => "none",
            1 => all[0],
            _ when all.Length <= shown + 1 => $"{string.Join(", ", all[..^1])} and {all[^1]}",
            _ => $"{string.Join(", ", all[..shown])} and {Fixed(all.Length - shown, 0)} more",
        };
    }

    public static string Shorten(string text, int length) =>
        text.Length <= length ? text : text[..(char.IsHighSurrogate(text[length - 2]) ? length - 2 : length - 1)] + "…";

    /// <summary>Text that is safe in HTML and XML, in elements and quoted attributes.</summary>
    public static string Escape(string text)
    {
        var safe = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            safe.Append(
                rune.Value switch
                {
                    '&' => "&amp;",
                    '<' => "&lt;",
                    '>' => "&gt;",
                    '"' => "&quot;",
                    < 0x20 or 0xFFFE or 0xFFFF => " ", // XML has no way to write these.
                    _ => rune.ToString(),
                }
            );
        }

        return safe.ToString();
    }

    private static string Format(double value, string format)
    {
        var text = value.ToString(format, CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAnyInRange('1', '9') ? text.Replace('-', '−') : text.TrimStart('-');
    }

    public static string RarePatterns(Fit fit) =>
        $"No pattern is common: the commonest that a search finds holds {Percent(fit.ListedShare() * fit.Model.Proportions.Max())} of persons.";

    public static string Population(Fit fit) => fit.PopulationChoice ?? ModelText.Of(fit).Asked;

    public static string Survey(Fit fit, SurveySummary survey) =>
        "Survey design: "
        + (survey.Clusters < fit.Persons ? Count(survey.Clusters, "cluster") : "no clusters")
        + (survey.Strata > 1 ? $" in {Fixed(survey.Strata, 0)} strata" : "")
        + $"; design effect {Fixed(survey.WeightEffect)} from weights and {Fixed(survey.ClusterEffect)} from clusters. "
        + $"Selection and the criteria use the effective N, {Fixed(fit.SampleSize, 1)}.";

    /// <summary>The number of items, and of their steps if some have several.</summary>
    public static string HeldItems(Fit fit) =>
        fit.Model.Q.ItemNames.Where((_, j) => !fit.Model.Measurement.IsHeld(j)).ToArray() is var free
        && free.Length == 0
            ? "every item"
        : free.Length < fit.HeldItems.Count ? $"every item but {Warning.Listing(free)}"
        : Warning.Listing(fit.HeldItems.Select(j => fit.Model.Q.ItemNames[j]));

    public static string Items(QMatrix q) =>
        Count(q.Steps.Counts.Count, "item") + (q.Steps.Exist ? $" of {Count(q.ItemCount, "step")}" : "");

    public static string SimplestModel =>
        $"A small p rejects a model; a large one says only that the data do not. The simplest model is the one of fewest parameters with p of at least {General(ItemModelSelection.Level)}.";
}
