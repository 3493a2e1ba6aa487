namespace Slam.Core;

/// <summary>A rival explanation of the answers.</summary>
/// <param name="Name">Its name in <see cref="Fit.Challenges"/>.</param>
/// <param name="Hear">What it holds against a fit on some of the persons, or why it does not apply.</param>
internal sealed record Challenger(string Name, Func<Hearing, Reported<Objections>> Hear);

/// <summary>Holds a fit against its rivals, and keeps of its prerequisites and mastery shares those that survive.</summary>
internal static class Challenges
{
    public const string Misfit = "item-model-misfit";

    /// <summary>A share that a rival moves further than this is unsettled.</summary>
    public const double MaterialMove = 0.05;

    public const string Off = "the challenges were not run (FitSettings.RunsChallenges)";

    // The first objection to a finding is the one that is given as its reason.
    private static readonly Challenger[] All =
    [
        OneAbilityRival.Challenger,
        ItemModelRival.Challenger,
        GeneralAbilityRival.Challenger,
        OtherStartRival.Challenger,
        ItemPairRival.Challenger,
        CarelessRival.Challenger,
    ];

    /// <summary>The fit with its challenges, its prerequisites, its mastery and the warnings that follow.</summary>
    public static Fit Run(Fit fit, Responses responses, BlockMap map, Action<FitProgress>? progress = null)
    {
        progress?.Invoke(new("prerequisites", 0, 1));
        var own = OrderTest.Of(fit, responses, map);
        var proposed = fit.Fitted.ProposedOrders(map);
        var seen = PrerequisiteSupport.Judge(proposed, own.Findings);
        if (!fit.Settings.RunsChallenges)
        {
            return fit with
            {
                Prerequisites = Reported<ValueList<PrerequisiteFinding>>.Of(
                    PrerequisiteSupport.Sorted(seen.Select(order => order.Doubted(Off)))
                ),
                Challenges = [.. All.Select(rival => new Challenge(rival.Name, ChallengeResult.NotRun, Off))],
                JudgedMastery = fit.Unchallenged(Off),
            };
        }

        var standing = new Standing(fit, seen);
        var hearings = Hearing.Rising(fit, responses, own, standing.Orders, map);
        var challenges = new Challenge[All.Length];
        foreach (var (at, rival) in All.Index())
        {
            progress?.Invoke(new($"challenge: {rival.Name}", at, All.Length));
            challenges[at] = Heard(rival, hearings, standing)
                .Match(
                    objections => standing.Admit(rival.Name, objections),
                    reason => new(rival.Name, ChallengeResult.NotRun, reason)
                );
        }

        standing.Admit("groups", GroupDissent.Of(fit));
        progress?.Invoke(new("standard errors of mastery", 0, 1));
        var mastery = standing.Mastery(MasteryErrors.Of(own, responses, standing.Ranges, map));
        return fit with
        {
            Prerequisites = Reported<ValueList<PrerequisiteFinding>>.Of(
                PrerequisiteSupport.Judge(proposed, pairs => standing.Surviving(own.Findings(pairs)))
            ),
            Challenges = ValueList.Own(challenges),
            JudgedMastery = mastery,
            Warnings =
            [
                .. standing
                    .Warnings()
                    .DistinctBy(warning => warning.Code)
                    .Where(warning => fit.Warnings.All(earlier => earlier.Code != warning.Code)),
                .. fit.Warnings,
            ],
        };
    }

    /// <summary>The warnings that the model itself is in doubt, which a reader should meet before any finding.</summary>
    public static IEnumerable<Warning> Verdicts(this Fit fit) =>
        fit
            .Warnings.Where(warning => warning.Code is ReversedItems.Code or Rivals.OneAbility or Misfit)
            // A wrong key can cause the others, and is the easiest to mend.
            .OrderBy(warning => warning.Code != ReversedItems.Code);

    /// <summary>Whether the fit met its rivals.</summary>
    public static bool IsChallenged(this Fit fit) => fit.Challenges.Any(own => own.Result != ChallengeResult.NotRun);

    /// <summary>Whether the challenges left an attribute's share unsettled.</summary>
    public static bool IsDoubted(this Fit fit, int attribute) =>
        fit.IsChallenged() && fit.MasteryFindings()[attribute].Status == MasteryStatus.Unsettled;

    /// <summary>Whether one ability predicts as well as the attributes.</summary>
    public static bool IsOneAbility(this Fit fit) => fit.Warnings.Any(warning => warning.Code == Rivals.OneAbility);

    /// <summary>Whether some rival shows that the model misfits.</summary>
    public static bool Misfits(this Fit fit) => fit.Warnings.Any(warning => warning.Code == Misfit);

    /// <summary>The shares of a fit that met no rival.</summary>
    public static ValueList<MasteryFinding> Unchallenged(this Fit fit, string reason) =>
        [.. fit.Mastery().Select(range => Standing.Finding(range, Reported<double>.Not(reason), reason))];

    // Chance alone can make a few persons contradict a finding, or hide a misfit, so such a result is heard again on more.
    private static Reported<Objections> Heard(Challenger rival, Lazy<Hearing>[] hearings, Standing standing) =>
        rival.Hear(hearings[0].Value) is var first
        && hearings.Length > 1
        && first is { IsAvailable: true, Value.IsFinal: false }
        && (first.Value.IsOpen || standing.IsShaken(first.Value))
            ? Heard(rival, hearings[1..], standing)
            : first;
}
