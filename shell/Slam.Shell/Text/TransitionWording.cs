using Slam.Core;
using static Slam.Shell.Wording;

namespace Slam.Shell;

/// <summary>Change over occasions in words, the same in the summary and the report.</summary>
internal static class TransitionWording
{
    public const string Terms =
        "Gain is the share of those who lacked an attribute who master it at the next occasion, and loss the share of its masters who no longer do. "
        + "Change is in percentage points. A figure may well be off by two standard errors (SE).";

    public static string[] Headers =>
        ["Attribute", "#Before", "#After", "#Change", "#SE", "#Gain", "#SE", "#Loss", "#SE"];

    public static string[] DriftHeaders => ["Item", "#Shift", "#Chi-square", "#df", "#Adjusted p"];

    /// <summary>A table for each step of everybody, and then of each group.</summary>
    public static IEnumerable<(string Title, AttributeTransition[] Rows)> Tables(Fit fit) =>
        from part in (fit.IsGrouped() ? fit.Groups : [])
            .Select(own => (Name: $" in {Shorten(own.Name, 40)}", own.Transitions))
            .Prepend(("", fit.Transitions))
        from step in part.Item2.GroupBy(own => own.From)
        select (
            $"From {Shorten(fit.Occasions[step.Key], 40)} to {Shorten(fit.Occasions[step.Key + 1], 40)}{part.Item1}",
            step.ToArray()
        );

    public static string[] Row(Fit fit, AttributeTransition own)
    {
        static string Shown(Reported<double> share) => share.Match(value => Page(value) + "%", _ => "-");
        static string Page(double share) => FormattableString.Invariant($"{100 * share:F1}");
        static string Error(Reported<double> error) => error.Match(Page, _ => "-");
        return
        [
            Shorten(fit.Model.Q.AttributeNames[own.Attribute], 40) + (own.Status == MasteryStatus.Settled ? "" : " ?"),
            Shown(own.Before),
            Shown(own.After),
            own.Status == MasteryStatus.Undetermined
                ? "-"
                : FormattableString.Invariant($"{100 * (own.After.Value - own.Before.Value):+0.0;-0.0;0.0}"),
            Error(own.ChangeError),
            Shown(own.Gain),
            Error(own.GainError),
            Shown(own.Loss),
            Error(own.LossError),
        ];
    }

    /// <summary>Why figures are in doubt or missing, each reason once.</summary>
    public static IEnumerable<string> Notes(Fit fit)
    {
        AttributeTransition[] all = [.. Tables(fit).SelectMany(table => table.Rows)];
        return all.Where(own => own.Reason.Length > 0)
            .GroupBy(own => own.Reason, own => fit.Model.Q.AttributeNames[own.Attribute])
            .Select(names => $"? {List(names.Distinct())}: {FlagNames.In(names.Key)}.")
            .Concat(
                all.Where(own => own.Status != MasteryStatus.Undetermined)
                    .SelectMany(own => new[] { own.ChangeError.Reason, own.GainError.Reason, own.LossError.Reason })
                    .Where(reason => reason.Length > 0)
                    .Distinct()
                    .Select(reason => $"A figure is missing where {reason}.")
            );
    }

    /// <summary>The last step in a sentence, for the first screen of the report.</summary>
    public static string Finding(Fit fit)
    {
        AttributeTransition[] last = [.. fit.Transitions.Where(own => own.To == fit.Occasions.Count - 1)];
        var sure = last.Where(own => own is { Status: MasteryStatus.Settled, ChangeError.IsAvailable: true })
            .ToLookup(
                own =>
                    own.After.Value - own.Before.Value is var change && Math.Abs(change) > 2 * own.ChangeError.Value
                        ? Math.Sign(change)
                        : 0,
                own => fit.Model.Q.AttributeNames[own.Attribute]
            );
        string[] doubted =
        [
            .. last.Select(own => fit.Model.Q.AttributeNames[own.Attribute]).Except(sure.SelectMany(names => names)),
        ];
        (IEnumerable<string> Names, string Claim)[] claims =
        [
            (sure[1], "more persons master {0}"),
            (sure[-1], "fewer master {0}"),
            (sure[0], "the change in {0} may be chance"),
            (doubted, "the answers do not settle the change in {0}"),
        ];
        return $"From {Shorten(fit.Occasions[^2], 40)} to {Shorten(fit.Occasions[^1], 40)}, "
            + string.Join(
                "; ",
                claims
                    .Where(one => one.Names.Any())
                    .Select(one => one.Claim.Replace("{0}", List(one.Names), StringComparison.Ordinal))
            )
            + ". See Transitions.";
    }

    public static string Drift(Fit fit)
    {
        var (tested, flagged) = (fit.Drift.Count(test => test.IsAvailable), Flagged(fit));
        var freed = fit.Settings.DriftingItems;
        return (
                tested == 0 ? $"No item could be tested for drift: {fit.Drift[0].Reason}."
                : flagged.Length == 0 ? $"None of the {Count(tested, "tested item")} is flagged for drift."
                : $"Flagged for drift: {List(flagged.Select(j => fit.Model.Q.ItemNames[j]), 12)}, of {Count(tested, "tested item")}. The shift is by how much an item's success rate rose beyond what mastery explains."
            )
            + (
                freed.Count > 0
                    ? $" With their own parameters at each occasion: {List(freed.Select(j => fit.Model.Q.ItemNames[j]), 12)}."
                    : ""
            )
            + " A small sample shows only a large drift, and one that all items of an attribute share can pass for learning.";
    }

    public static int[] Flagged(Fit fit) =>
        [
            .. fit
                .Drift.Index()
                .Where(one => one.Item is { IsAvailable: true, Value.IsFlagged: true })
                .OrderBy(one => one.Item.Value.P)
                .Select(one => one.Index),
        ];

    public static string[] DriftRow(Fit fit, int item) =>
        fit.Drift[item].Value is var test
            ?
            [
                Shorten(fit.Model.Q.ItemNames[item], 60),
                FormattableString.Invariant($"{test.Shift:+0.000;-0.000;0.000}"),
                Fixed(test.Statistic, 1),
                Fixed(test.DegreesOfFreedom, 0),
                test.AdjustedP < 0.001 ? "<0.001" : Fixed(test.AdjustedP, 3),
            ]
            : [];
}
