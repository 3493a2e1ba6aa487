using static System.FormattableString;

namespace Slam.Core;

/// <summary>The route to a fit of knowledge tracing.</summary>
internal static class TraceSelection
{
    public const string Name = "over-time";

    // The passes are fixed. A last one that still gains this much log-likelihood an answer was not enough.
    private const double LargeGain = 0.01;

    // Below this, taking the estimates as known makes the probabilities noticeably too sure.
    private const int FewLearners = 200;

    /// <summary>The estimate, held against its rivals if the settings say so.</summary>
    public static Fit Fit(
        Responses responses,
        MeasurementModel test,
        FitSettings settings,
        BlockMap map,
        Action<FitProgress>? progress
    )
    {
        var log = Checked(responses, test, settings);
        var key = new RandomKey(settings.Seed).Split(-25);
        var start = TraceStart.Of(log, test.Q, TraceForm.Full, key.Split(0));
        var refit = settings.Start is { } earlier ? new TraceRefit(earlier, test.Q) : null;
        start = refit?.Carried(start, settings.HoldItems) ?? start;
        var estimate = TraceEstimator.Run(log, start, settings.Budget, key.Split(1), map, (pass, passes) =>
            progress?.Invoke(new("following the learners", pass, passes))
        );
        var (traced, logLikelihood) = TraceSums.Of(estimate.Model, log, map);
        traced = traced with { Held = [.. Enumerable.Range(0, test.Q.ItemCount).Where(j => start.IsHeld[j])] };
        var (listed, persons) = (FittedModel.Of(traced).Listed, responses.InformativePersons().Length);
        var fit = new Fit
        {
            Settings = settings,
            Model = listed,
            Tracing = Reported<TraceFit>.Of(traced),
            Estimable =
            [
                .. start.Answers.Select(
                    (count, j) =>
                        ValueList.From(Enumerable.Repeat(count > 0 || refit?.IsCarried(j) == true, test.GroupCount(j)))
                ),
            ],
            Persons = persons,
            SampleSize = persons,
            Answers = log.Count,
            Candidates = 0,
            LogSpaceSize = 0,
            LogLikelihood = logLikelihood,
            ParameterCount = (int)Math.Round(estimate.Freedom),
            StopReason = estimate.LastGain < LargeGain ? StopReason.Converged : StopReason.IterationLimit,
            Route =
            [
                Invariant(
                    $"Each of {log.Count:N0} attempts was predicted from that learner's earlier ones, and the parameters and their priors were learned in {estimate.Passes} passes."
                ),
                traced.TimeUnit > 0
                    ? Invariant(
                        $"Pauses are measured by the log's times; the usual one between two attempts is {traced.TimeUnit:G6}."
                    )
                    : "No times are used, so a pause is the number of attempts at other skills.",
            ],
        };
        fit = fit with { Warnings = [.. Warnings(fit, log), .. TraceCautions.OfTimes(traced.Model, log)] };
        fit = TraceChallenges.Run(refit?.Ended(fit, log, map) ?? fit, log, key.Split(2), map, progress);

        // Where mastery is in doubt, the table of persons that goes with the fit needs the caution of a later scoring.
        return Enumerable.Range(0, test.Q.AttributeCount).Any(fit.IsDoubted)
            ? fit with
            {
                Warnings = [.. fit.Warnings, .. TraceCautions.OfMastery(traced.Model, log)],
            }
            : fit;
    }

    /// <summary>One model's estimate for some of the persons of a log without blanks.</summary>
    public static TraceModel Estimate(
        AnswerLog log,
        Fit fit,
        TraceForm form,
        RandomKey key,
        BlockMap map,
        float bar = 0
    ) =>
        TraceEstimator
            .Run(log, TraceStart.Of(log, fit.Model.Q, form, key.Split(0), bar), fit.Settings.Budget, key.Split(1), map)
            .Model;

    /// <summary>The persons with an attempt, dealt at random into folds of nearly equal size.</summary>
    public static int[][] Folds(AnswerLog log, int count, RandomKey key) =>
        [
            .. Enumerable
                .Range(0, log.PersonCount)
                .Where(person => log.Of(person).Length > 0)
                .OrderBy(person => key.Split(person).Seed)
                .Index()
                .GroupBy(entry => entry.Index % count, entry => entry.Item)
                .Select(fold => fold.Order().ToArray()),
        ];

    private static AnswerLog Checked(Responses responses, MeasurementModel test, FitSettings settings)
    {
        responses.RequireItems(test.Q);
        var log = responses.RequireLog().Answered();
        var usual = new FitSettings
        {
            OverTime = true,
            Seed = settings.Seed,
            Effort = settings.Effort,
            RunsChallenges = settings.RunsChallenges,
            Start = settings.Start,
            HoldItems = settings.HoldItems,
        };
        (bool IsAsked, string What)[] others =
        [
            (responses.Weights is not null || responses.Survey is not null, "weights and no survey design"),
            (responses.Groups.Names.Count > 0, "groups (Responses.WithGroups)"),
            (test.Q.Steps.Exist, "partial credit"),
            (test.Models.Any(model => model != ItemModel.Dina), "item model but DINA"),
            (test.Monotonicity == Monotonicity.None, "items on which mastery may hurt"),
            (settings.Prerequisites.Count > 0, "prerequisites (FitSettings.Prerequisites)"),
            (settings != usual, "setting of a list of patterns, of a network or of their estimators"),
        ];
        foreach (var (isAsked, what) in others)
        {
            Refusal.Unless(
                !isAsked,
                nameof(settings),
                $"A fit over time (FitSettings.OverTime) takes no {what}. Leave out one or the other."
            );
        }

        Refits.RequireStartToHold(settings);
        Refusal.Unless(log.Count > 0, nameof(responses), "The log has no answer.");
        return log;
    }

    private static IEnumerable<Warning> Warnings(Fit fit, AnswerLog log)
    {
        var (retries, changed) = (0, 0);
        for (var person = 0; person < log.PersonCount; person++)
        {
            var codes = log.Of(person);
            for (var t = 1; t < codes.Length; t++)
            {
                retries += codes[t] >> 1 == codes[t - 1] >> 1 ? 1 : 0;
                changed += (codes[t] ^ codes[t - 1]) == 1 ? 1 : 0;
            }
        }

        if (retries >= 100 && changed * 100L < retries)
        {
            yield return new(
                "repeated-rows",
                Invariant(
                    $"In {retries:N0} rows a learner repeats the item of the row before, nearly always with the same result. "
                )
                    + "If the log lists an answer once for each of its skills, keep one row an answer: the copies count as evidence, and flatter the predictions."
            );
        }
        if (!fit.Converged)
        {
            yield return new(
                "no-convergence",
                "The last pass still improved the fit. Raise the effort (FitSettings.Effort)."
            );
        }

        if (fit.Persons < FewLearners)
        {
            yield return new(
                "small-sample",
                Invariant(
                    $"The log has fewer than {FewLearners} learners. Their probabilities of mastery take the estimates as known, "
                ) + "and so are surer than they should be."
            );
        }
    }
}
