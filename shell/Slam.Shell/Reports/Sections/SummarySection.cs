using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>The findings in plain words, for a reader who stops after the first screen.</summary>
internal static class SummarySection
{
    public static void Write(HtmlPage page, Findings found, Reported<CrossValidation> validation, int warnings)
    {
        var (fit, q) = (found.Fit, found.Fit.Model.Q);
        var (orders, first) = HierarchySection.PlainWords(found);
        page.Section("summary", "Summary");
        ChallengeSection.WriteVerdicts(page, found);
        page.Tiles([
            (fit.Persons, "person"),
            (q.Steps.Counts.Count, "item"),
            (q.AttributeCount, "attribute"),
            .. ModelText.Of(fit).Tiles,
            (orders, "prerequisite"),
        ]);
        page.Facts([
            .. fit.LearnedQ.IsAvailable ? new[] { ("Where Q comes from", QWording.Finding(fit)) } : [],
            ("What was found", Overview(found)),
            .. TransitionSection.PlainWords(fit),
            ("What comes first", first),
            (
                fit.IsGrouped() ? "Commonest patterns" : "Largest groups",
                fit.HasOnlyRarePatterns()
                    ? RarePatterns(fit)
                    : string.Join(
                        ' ',
                        found
                            .Patterns.Take(3)
                            .Select(row => $"{Percent(row.Share, 0)} master {Describe(row, found.Attributes)}.")
                    )
            ),
            ("Strong and weak", Extremes(found)),
            .. GroupSection.PlainWords(found),
            .. validation.Match<(string, string)[]>(
                result => [("How well it predicts", PredictionWording.Findings(result))],
                _ => []
            ),
            ("How sure this is", Confidence(found, warnings)),
        ]);
    }

    public static void WriteWarnings(HtmlPage page, ValueList<Warning> warnings)
    {
        if (warnings.Count == 0)
        {
            return;
        }

        page.Section("warnings", "Warnings");
        foreach (var warning in warnings.Take(page.Room(40)))
        {
            page.Callout(warning.Code, FlagNames.In(warning.Message));
        }

        if (warnings.Count > page.Room(40))
        {
            page.Paragraph($"All {warnings.Count} are in fit.json.");
        }
    }

    private static string Overview(Findings found)
    {
        const string Terms =
            "An attribute is a skill that the items test, and a pattern lists those that a person masters. ";
        var (size, (most, total)) = (found.Patterns.Length, found.Commonest());
        return Terms
            + ModelText.Of(found.Fit).Overview
            + (
                most < size - 1 || (found.Fit.ListedShare() < 0.99 && !found.Fit.HasOnlyRarePatterns())
                    ? $" The {(most == 1 ? "most common holds" : $"{Fixed(most, 0)} most common hold")} "
                        + $"{Percent(total, 0)} of persons."
                    : ""
            );
    }

    private static string Describe(RankedPattern row, ValueList<string> names)
    {
        var pattern = row.Pattern;
        string Named(AttributePattern part) => List(part.Attributes.Select(k => names[k]), 5);
        var (has, lacks) = (pattern.Count, pattern.Length - pattern.Count);
        if (row.Open.Count > 0)
        {
            var sure = pattern.Except(row.Open);
            return $"{(sure.Count == 0 ? "no attribute for certain" : Named(sure))}, and perhaps {Named(row.Open)}";
        }

        return has == 0 ? "none of the attributes"
            : lacks == 0 ? "every attribute"
            : Math.Min(has, lacks) > 6 ? $"the {Count(has, "attribute")} of pattern {row.Label}"
            : has <= lacks ? $"only {Named(pattern)}"
            : $"all but {Named(pattern.Complement())}";
    }

    private static string Extremes(Findings found)
    {
        int[] firm =
        [
            .. Enumerable
                .Range(0, found.Attributes.Count)
                .Where(k => !found.Ranges[k].IsUndetermined && !found.Fit.IsDoubted(k)),
        ];
        string[] Named(double share) => [.. found.MasteredBy(share).Intersect(firm.Select(k => found.Attributes[k]))];
        string With(double share) => $"{List(Named(share), 3)} ({Percent(share, 0)})";
        var shares = firm.Select(k => found.Mastery[k]).DefaultIfEmpty(0).ToArray();
        var (high, low, among) = (
            shares.Max(),
            shares.Min(),
            firm.Length < found.Attributes.Count ? " of those that are settled" : ""
        );
        string[] open = [.. found.Attributes.Where((_, k) => found.Ranges[k].IsUndetermined)];
        return (
                firm.Length == 0 ? "No attribute's share is settled."
                : Named(high).Length == found.Attributes.Count
                    ? $"Every attribute is mastered by {Percent(high, 0)} of persons."
                : Named(high).Length == firm.Length ? $"Mastered, of those that are settled: {With(high)}."
                : $"Most widely mastered{among}: {With(high)}. Least: {With(low)}."
            )
            + (open.Length > 0 ? $" The test does not determine how many master {List(open, 3)}; see Mastery." : "")
            + (found.Unsettled is [_, ..] unsettled ? $" How many master {List(unsettled, 3)} is unsettled." : "");
    }

    private static string Confidence(Findings found, int warnings)
    {
        var (fit, rivals) = (found.Fit, found.Fit.Rivals());
        string?[] sentences =
        [
            fit.Converged ? null : "The estimation did not converge, so every figure here is provisional.",
            fit.LearnedQ.IsAvailable ? "Every figure takes the learned Q as known." : null,
            ModelText.Of(fit).Verdict(found.Identifiability),
            ModelFitSection.PlainWords(found),
            rivals == 0
                ? null
                : $"The path has {Count(rivals, "other set")} of patterns about as good (EBIC within {General(FitReading.RivalGap)}).",
            !fit.Fitted.Quick.TakesRows ? null
            : found.Resamples == 0
                ? "Another sample could give other patterns and prerequisites; --bootstrap measures how much."
            : found.Patterns[0].Frequency is null
                ? $"Of the {Count(found.Supported.Length, "prerequisite")}, {Fixed(found.Supported.Count(order => found.Frequency(order) >= Findings.Steady), 0)} came back in at least "
                    + $"{Percent(Findings.Steady, 0)} of {Count(found.Resamples, "resample")}."
            : $"Of the {Count(found.Patterns.Length, "pattern")}, {Fixed(found.SteadyPatterns, 0)} came back in at least "
                + $"{Percent(Findings.Steady, 0)} of {Count(found.Resamples, "resample")}.",
            fit.Settings.RunsChallenges ? null : "No rival explanation was tried, so nothing here is settled.",
            warnings > 0 ? $"Read the {(warnings == 1 ? "warning" : "warnings")} below."
            : found.IsRejected ? null
            : "There are no warnings.",
        ];
        return string.Join(' ', sentences.OfType<string>());
    }
}
