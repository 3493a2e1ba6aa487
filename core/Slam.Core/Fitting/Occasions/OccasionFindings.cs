using static System.FormattableString;

namespace Slam.Core;

/// <summary>What a fit or a group states of its last occasion, beside the model.</summary>
/// <param name="Listed">Its patterns, or its commonest.</param>
/// <param name="ListedShare">The share of the persons whom those hold.</param>
/// <param name="Mastery">Each attribute's share.</param>
/// <param name="LogLikelihoodError">The Monte Carlo error of the log-likelihood.</param>
internal sealed record LastOccasion(
    SlamModel Listed,
    double ListedShare,
    ValueList<AttributeMastery> Mastery,
    double LogLikelihoodError
);

/// <summary>Writes the estimates of a panel into a fit, and withholds what the design or the model does not support.</summary>
/// <param name="panel">The data.</param>
/// <param name="pooled">The challenged fit of the rows as one population.</param>
/// <param name="estimates">The estimates over the occasions.</param>
/// <param name="settings">The fit's settings.</param>
/// <param name="map">Runs the blocks.</param>
internal sealed class OccasionFindings(
    Panel panel,
    Fit pooled,
    PanelEstimates estimates,
    FitSettings settings,
    BlockMap map
)
{
    // The fewest persons on whom the errors were seen to hold.
    private const int LeastFollowed = 25;

    // These take rows for persons, or forms for routing, and would mislead.
    private static readonly string[] Restated = ["small-sample", "no-convergence", "routed-items", "too-many-patterns"];

    private readonly QMatrix q = panel.Copies.Test.Q;
    private readonly ValueList<MasteryFinding> judged = pooled.MasteryFindings();
    private readonly ValueList<AttributeMastery> ranges = pooled.Mastery();

    public Fit Fit(string reason)
    {
        OccasionModel[] models =
        [
            .. estimates.Laws.Select(law => new OccasionModel(
                panel.Names,
                panel.Copies.Test,
                settings.DriftingItems,
                [.. estimates.Theta],
                law
            )),
        ];
        var listed = LastPatterns.Of(models, pooled.Model, new RandomKey(settings.Seed).Split(-91));
        FittedModel Fitted(int p, double error) =>
            FittedModel.Of(models[p], new LastOccasion(listed[p].Model, listed[p].Share, Mastery(p), error));
        FittedModel[] groups = [.. panel.Groups.Select((_, g) => Fitted(g, 0))];
        Evidence[] evidence =
        [
            .. groups.Select(
                (own, g) => own.Evidence(panel.Responses.Gather(panel.FirstRows[g], null), settings.Budget, map)
            ),
        ];
        var (drift, estimable, all) = (
            DriftTest.Of(panel, groups, models[0], map),
            panel.Copies.Added(estimates.Counts).Estimable(),
            models.Length - 1
        );
        int[] drifted =
        [
            .. Enumerable.Range(0, q.ItemCount).Where(j => drift[j] is { IsAvailable: true, Value.IsFlagged: true }),
        ];
        GroupFit Group(int g) =>
            new()
            {
                Name = panel.GroupNames[g],
                Persons = panel.Groups[g].Length,
                SampleSize = panel.Groups[g].Length,
                ShareRight = panel
                    .Groups[g]
                    .SelectMany(person => person.Codes)
                    .SelectMany(own => own)
                    .Average(code => code & 1),
                Model = Fitted(g, evidence[g].Error).Listed,
                Network = Reported<NetworkFit>.Not(NoNetwork),
                Estimable = estimable,
                LogLikelihood = evidence[g].LogLikelihood,
                ParameterCount = estimates.Counts.ParameterCount() + estimates.Laws[g].ParameterCount,
                Transitions = Transitions(g, drifted),
            };
        var fit = pooled with
        {
            Settings = settings,
            Model = Fitted(all, Math.Sqrt(evidence.Sum(own => own.Error * own.Error))).Listed,
            Network = Reported<NetworkFit>.Not(NoNetwork),
            Estimable = estimable,
            Persons = panel.Rows.Length,
            SampleSize = panel.Rows.Length,
            LogLikelihood = evidence.Sum(own => own.LogLikelihood),
            ParameterCount =
                estimates.Counts.ParameterCount() + estimates.Laws.Take(groups.Length).Sum(law => law.ParameterCount),
            StopReason = estimates.Converged ? StopReason.Converged : StopReason.IterationLimit,
            Path = [],
            Groups = panel.Responses.Groups.Names.Count == 0 ? [] : [.. groups.Select((_, g) => Group(g))],
            Transitions = Transitions(all, drifted),
            Drift = drift,
            PopulationChoice = reason,
            Route =
            [
                reason,
                "The rows of all occasions were first fitted as one population, and the challenges heard one row of each person.",
                .. pooled.Route.Where(stage => stage != pooled.PopulationChoice),
                estimates.Stage,
            ],
        };
        var isAveraged =
            settings is { PlugIn: false, Method: SelectionMethod.Auto }
            && !ParameterSampler.IsPlenty(fit, panel.Responses);
        var draws = isAveraged ? estimates.Draws() : [];
        return fit with
        {
            Draws = isAveraged
                ? [.. groups.Select((_, g) => ValueList.From(draws.Select(draw => Saved(draw.Theta, draw.Laws[g]))))]
                : [],
            JudgedMastery =
            [
                .. fit.Mastery()
                    .Select(
                        (range, k) =>
                            Standing.Finding(range, estimates.Turnovers[all][^1][k].AfterError, Doubt(k, drifted))
                    ),
            ],
            Warnings =
            [
                .. pooled.Warnings.Where(warning => !Restated.Contains(warning.Code)).Select(Advised),
                .. Warnings(fit, drifted),
            ],
        };
    }

    private static Warning Advised(Warning warning) =>
        warning.Message.Contains("(FitSettings.Careless)", StringComparison.Ordinal)
        || warning.Message.Contains("(FitSettings.GeneralAbility)", StringComparison.Ordinal)
            ? warning with
            {
                Message = $"{warning.Message} Such a fit takes the rows of one occasion alone.",
            }
            : warning;

    // A saved fit is read with this reason too.
    private static string NoNetwork => "the population is a list of patterns";

    // A draw has the last occasion's items, and those of all the copies after the law if some drift.
    private ParameterDraw Saved(double[] theta, TransitionLaw law) =>
        new(
            ParameterDraw.Rounded(panel.Copies.SeenBy(panel.Names.Count - 1, theta)),
            [],
            [],
            [
                .. law
                    .Values.Concat(settings.DriftingItems.Count > 0 ? theta : [])
                    .Select(value => Math.Round(value, 8) + 0.0),
            ]
        );

    private bool IsMeasured(int part, int occasion, int k) =>
        panel.Parts[part].All(g => panel.Measures(g, occasion, k));

    private ValueList<AttributeMastery> Mastery(int part) =>
        [
            .. estimates
                .Turnovers[part][^1]
                .Select(
                    (own, k) =>
                        own.Value.After is var share && !IsMeasured(part, panel.Names.Count - 1, k)
                            ? new(share, 0, 1)
                            : new AttributeMastery(
                                share,
                                Math.Max(0, share - ranges[k].Share + ranges[k].Least),
                                Math.Min(1, share + ranges[k].Most - ranges[k].Share)
                            )
                ),
        ];

    private string Doubt(int k, int[] drifted) =>
        drifted.Where(j => q.Rows[j].Has(k)).Select(j => q.ItemNames[j]).ToArray() is [_, ..] names
        && !pooled.IsOneAbility()
            ? $"{Warning.Listing(names)} did not behave alike at all occasions"
        : judged[k].Reason is [_, ..] reason ? reason
        // The challenges hear all occasions together, and the share at one of them can move much further.
        : pooled.Misfits() ? "the model misfits, and a better one may give other shares at each occasion"
        : "";

    private int Followed(int part, int t) => panel.Parts[part].Sum(g => panel.Followed(g, t));

    // Only those who answered at both occasions show a change. Without a prior, each of the step's parameters needs two.
    private bool AreFew(int part, int t) =>
        Followed(part, t) < LeastFollowed
        || (
            estimates.AreUnsteadied
            && Followed(part, t) * (panel.Names.Count - 1)
                < 2 * panel.Parts[part].Sum(g => estimates.Laws[g].ParameterCount)
        );

    private ValueList<AttributeTransition> Transitions(int part, int[] drifted) =>
        [
            .. estimates
                .Turnovers[part]
                .SelectMany((step, t) => step.Select((own, k) => Transition(own, part, t, k, drifted))),
        ];

    private AttributeTransition Transition(TurnoverEstimate own, int part, int t, int k, int[] drifted)
    {
        var (size, where) = (Followed(part, t), panel.Parts[part].Length > 1 ? " in some group" : "");
        string Unseen(int occasion) =>
            ranges[k].IsUndetermined ? "the test leaves this mastery undetermined"
            : !IsMeasured(part, occasion, k) ? $"no item of it was answered at {panel.Names[occasion]}{where}"
            : "";
        var obstacle =
            Unseen(t) is [_, ..] before ? before
            : Unseen(t + 1) is [_, ..] after ? after
            : !panel.Ties(t, k)
                ? $"no common item of it ties {panel.Names[t]} to {panel.Names[t + 1]}, so it need not mean the same at both"
            : panel.Parts[part].Any(g => panel.Followed(g, t) == 0)
                ? $"nobody{where} answered at both {panel.Names[t]} and {panel.Names[t + 1]}"
            : "";
        var value = own.Value;
        string Unless(double atRisk, string verb) =>
            obstacle.Length > 0 || atRisk * size >= 2 ? obstacle : $"hardly anybody {verb} it at {panel.Names[t]}";
        var (noGain, noLoss) = (Unless(1 - value.Before, "lacked"), Unless(value.Before, "held"));
        string[] lacks =
        [
            own.ChangeError.Reason,
            noGain.Length > 0 ? "" : own.GainError.Reason,
            noLoss.Length > 0 ? "" : own.LossError.Reason,
        ];
        var doubt =
            obstacle.Length > 0 ? obstacle
            : Doubt(k, drifted) is [_, ..] objection ? objection
            : AreFew(part, t)
                ? Invariant($"too few persons ({size}) answered at both {panel.Names[t]} and {panel.Names[t + 1]}")
            : Array.Find(lacks, lack => lack is not ("" or FreeErrors.OnBoundary)) is { } why
                ? $"a standard error is missing, as {why}"
            : "";
        static Reported<double> Given(Reported<double> figure, string reason) =>
            reason.Length > 0 ? Reported<double>.Not(reason) : figure;
        return new(
            k,
            t,
            Given(Reported<double>.Of(Math.Min(value.Before, 1)), Unseen(t)),
            Given(Reported<double>.Of(value.After), Unseen(t + 1)),
            Given(own.ChangeError, obstacle),
            Given(Reported<double>.Of(value.Gain), noGain),
            Given(own.GainError, noGain),
            Given(Reported<double>.Of(value.Loss), noLoss),
            Given(own.LossError, noLoss)
        )
        {
            Status =
                obstacle.Length > 0 ? MasteryStatus.Undetermined
                : doubt.Length > 0 ? MasteryStatus.Unsettled
                : MasteryStatus.Settled,
            Reason = doubt,
        };
    }

    private IEnumerable<Warning> Warnings(Fit fit, int[] drifted)
    {
        if (!fit.Converged)
        {
            yield return new(
                "no-convergence",
                "The transitions were still moving at the end. Allow more iterations (StoppingRule.MaxIterations)."
            );
        }

        if (drifted.Length > 0)
        {
            yield return new(
                "item-drift",
                $"These items do not behave alike at all occasions: {Warning.Listing(drifted.Select(j => q.ItemNames[j]))}. "
                    + "What looks like gain or loss of their attributes may be a change in the items, as when they are remembered or taught. "
                    + "Give them their own parameters at each occasion (FitSettings.DriftingItems), and see whether the change remains."
            );
        }

        var all = estimates.Laws.Length - 1;
        if (Enumerable.Range(0, panel.Names.Count - 1).Where(t => AreFew(all, t)).ToArray() is [var step, ..])
        {
            yield return new(
                "small-sample",
                Invariant(
                    $"Only {Followed(all, step)} of {fit.Persons} persons answered at both {panel.Names[step]} and {panel.Names[step + 1]}, which is too few to settle gain and loss."
                ) + (estimates.AreUnsteadied ? " A network (PopulationKind.Network) needs fewer." : "")
            );
        }
        else if (estimates.AreUnsteadied && fit.SampleSize < 2 * fit.ParameterCount)
        {
            yield return new(
                "small-sample",
                Invariant(
                    $"{fit.Persons} persons are few for {fit.ParameterCount} parameters, so the estimates are rough. "
                ) + "A network (PopulationKind.Network) has far fewer, and allows for their uncertainty."
            );
        }
    }
}
