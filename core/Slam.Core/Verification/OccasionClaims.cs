using static Slam.Core.Definitions;
using static Slam.Core.Doubt;

namespace Slam.Core;

/// <summary>What a fit over occasions states. Free transitions are rechecked by plain sums, and sampled ones are not.</summary>
internal static class OccasionClaims
{
    private const string Sampled =
        "These estimates are means of a sampler's draws, so only running it again would check them.";

    public static IEnumerable<Claim> Of(
        Fit fit,
        OccasionModel model,
        IdentifiabilityReport report,
        Responses? responses
    )
    {
        var (test, deviance, logSize) = (model.Copies.Split, -2 * fit.LogLikelihood, Math.Log(fit.SampleSize));
        var parts =
            fit.Groups.Count > 0 ? fit.Groups.Select(group => (group.Name, Own: fit.Of(group))).ToArray() : [("", fit)];
        var structural = parts.Sum(part => part.Own.Fitted.OverOccasions!.Law.ParameterCount);
        var persons =
            responses is null || responses.Occasions.Names != model.Names
                ? null
                : Counted(responses).GroupBy(row => responses.Occasions.Persons[row]).ToArray();
        var missing = responses is null
            ? NoResponses
            : Unless(persons is not null, "The responses have other occasions than the fit.");
        yield return Claim.Of(
            "model",
            "The patterns are allowed, and the probabilities obey their models.",
            [
                Unless(IsAllowed(fit.Settings, fit.Model.Patterns), "The settings rule out a listed pattern."),
                .. test.Q.ItemNames.Select(
                    (name, j) =>
                        Unless(
                            Obeys(test, j, model.Theta.Items[test.Offsets[j]..test.Offsets[j + 1]], strictly: false),
                            $"The probabilities of {name} break its model or their order."
                        )
                ),
            ]
        );
        yield return Claim.Of(
            "criteria",
            "AIC, BIC and EBIC follow from the log-likelihood and the counts.",
            [
                UnlessNear(fit.Aic, deviance + (2 * fit.ParameterCount), 0, "AIC"),
                UnlessNear(fit.Bic, deviance + (fit.ParameterCount * logSize), 0, "BIC"),
                UnlessNear(fit.Ebic, deviance + (structural * logSize), 0, "EBIC"),
            ]
        );
        yield return Claim.Of(
            "sample-size",
            "The responses have these persons.",
            [missing ?? UnlessNear(fit.Persons, persons!.Length, 0, "The number of persons")]
        );
        double LogLikelihood(int[] rows) =>
            parts
                .FirstOrDefault(part =>
                    parts.Length == 1
                    || part.Name
                        == responses!.Groups.Names.ElementAtOrDefault(
                            responses.Groups.Members.ElementAtOrDefault(rows[0])
                        )
                )
                .Own
                is { } own
                ? Forward(own.Fitted.OverOccasions!, responses!, rows)
                : double.NaN;
        var isFree = model.Law is FreeTransitions;
        yield return Claim.Of(
            "log-likelihood",
            "The estimates have this log-likelihood.",
            [
                !isFree
                    ? Open(Sampled)
                    : missing
                        ?? UnlessNear(
                            fit.LogLikelihood,
                            persons!.Sum(rows => LogLikelihood([.. rows])),
                            1e-7 * fit.SampleSize,
                            "The log-likelihood"
                        ),
            ]
        );
        yield return Claim.Of(
            "transitions",
            "Each attribute's shares, gain and loss follow from the transitions between the patterns.",
            !isFree
                ? [Open(Sampled)]
                : parts
                    .SelectMany(part => Transitions(part.Own, [part.Own]))
                    .Concat(Transitions(fit, [.. parts.Select(part => part.Own)]))
        );
        yield return Claim.Of(
            "identifiability",
            "Nothing is claimed.",
            [Unless(report.Conclusion == Conclusion.Undetermined, "No theorem covers occasions.")]
        );
        string[] left =
        [
            "parameters",
            "stationarity",
            "transition-errors",
            "drift",
            "challenges",
            "prerequisites",
            .. fit.IsAveraged ? ["draws"] : Array.Empty<string>(),
            .. fit.HeldItems.Count > 0 ? ["held-items"] : Array.Empty<string>(),
        ];
        foreach (var name in left)
        {
            yield return Claim.Unchecked(name, "Over occasions, only fitting again would check this.");
        }
    }

    private static double Step(FreeTransitions law, int occasion, int from, int to) =>
        law.Rows[(occasion == 0 ? 0 : (1 + ((occasion - 1) * law.Patterns.Count) + from) * law.Patterns.Count) + to];

    private static double Forward(OccasionModel model, Responses responses, int[] rows)
    {
        var (law, test) = ((FreeTransitions)model.Law, model.Copies.Split);
        double[] logs = [0];
        foreach (var t in Range(model.Names.Count))
        {
            (int Copy, int Answer)[] answers =
            [
                .. rows.Where(row => responses.Occasions.Members[row] == t)
                    .SelectMany(row =>
                        AnsweredBy(responses, row).Select(j => (model.Copies.Of(j, t), responses.Answer(row, j)))
                    ),
            ];
            logs =
            [
                .. law.Patterns.Select(
                    (pattern, to) =>
                        LogSum([.. logs.Select((log, from) => log + Math.Log(Step(law, t, from, to)))])
                        + answers.Sum(one =>
                            Math.Log(
                                Math.Abs(
                                    1
                                        - one.Answer
                                        - model.Theta[test.Offsets[one.Copy] + test.GroupOf(one.Copy, pattern)]
                                )
                            )
                        )
                ),
            ];
        }

        return LogSum(logs);
    }

    private static IEnumerable<Doubt?> Transitions(Fit stated, Fit[] groups)
    {
        foreach (var own in stated.Transitions)
        {
            double Share(bool before, bool after) =>
                groups.Sum(group =>
                {
                    var law = (FreeTransitions)group.Fitted.OverOccasions!.Law;
                    double[] shares = [1];
                    foreach (var t in Range(own.From + 1))
                    {
                        shares =
                        [
                            .. law.Patterns.Select(
                                (_, to) => shares.Select((share, from) => share * Step(law, t, from, to)).Sum()
                            ),
                        ];
                    }

                    int[] With(bool held) =>
                        [.. Range(shares.Length).Where(l => law.Patterns[l].Has(own.Attribute) == held)];
                    return group.SampleSize
                        / stated.SampleSize
                        * With(before).Sum(from => With(after).Sum(to => shares[from] * Step(law, own.To, from, to)));
                });

            // A class that leaves the attribute open may hold a thousandth of the persons.
            var (neither, gained, lost, both) = (
                Share(false, false),
                Share(false, true),
                Share(true, false),
                Share(true, true)
            );
            Doubt? Check(Reported<double> figure, double part, double whole, string what) =>
                figure.IsAvailable
                    ? UnlessNear(
                        figure.Value,
                        part / whole,
                        stated.Model.Spread is null ? 1e-8 : 0.005 / whole,
                        $"{what} of {stated.Model.Q.AttributeNames[own.Attribute]}"
                    )
                    : null;
            yield return Check(own.Before, lost + both, 1, "The earlier share")
                ?? Check(own.After, gained + both, 1, "The later share");
            yield return Check(own.Gain, gained, neither + gained, "The gain")
                ?? Check(own.Loss, lost, lost + both, "The loss");
        }
    }
}
