using MathNet.Numerics.LinearAlgebra;
using static Slam.Core.Definitions;
using static Slam.Core.Doubt;

namespace Slam.Core;

/// <summary>What a fit states about its estimates.</summary>
internal static class FitClaims
{
    // A binomial coefficient from log-gammas is no more exact than this.
    private const double CriterionRounding = 1e-4;

    public static IEnumerable<Claim> Of(Fit fit, NetworkClaims? network, Responses? responses)
    {
        yield return Claim.Of(
            "model",
            "The patterns are allowed, and the probabilities obey their models.",
            Model(fit).Concat(fit.Groups.SelectMany(group => Model(fit.Of(group))))
        );
        var list = Penalty(fit, fit.Model.Patterns.Count);
        yield return Claim.Of(
            "criteria",
            "AIC, BIC and EBIC follow from the log-likelihood and the counts.",
            Criteria(fit, fit.IsGrouped() ? GroupClaims.Penalty(fit, list) : network?.Penalty ?? list)
        );
        yield return Claim.Of("hierarchy", "The hierarchy is the order that the listed patterns show.", Order(fit));
        yield return Claim.Of(
            "sample-size",
            "The responses have these persons and this weight.",
            responses is null
                ? [NoResponses]
                :
                [
                    UnlessNear(fit.Persons, Counted(responses).Count(), 0, "The number of persons"),
                    UnlessNear(fit.SampleSize, Counted(responses).Sum(responses.Weight), 0, "The sample size"),
                    fit.Answers is { } answers
                        ? UnlessNear(
                            answers,
                            Counted(responses)
                                .Sum(i =>
                                    responses.Weight(i)
                                    * AnsweredBy(responses, i).Count(row => fit.Model.Q.Steps.StepOf(row) == 1)
                                ),
                            0,
                            "The number of answers"
                        )
                        : null,
                ]
        );
        var estimates =
            fit.Groups.Count > 0 ? GroupClaims.Of(fit, responses)
            : network is null ? OfList(fit, responses is null ? null : new PlainCounts(fit.Model, responses))
            : OfNetwork(fit, network, responses);
        foreach (var claim in estimates)
        {
            yield return claim;
        }

        if (fit.Path.Count > 0)
        {
            yield return Claim.Of("path", "", Path(fit));
        }

        if (fit.Challenges.Any(challenge => challenge.Result != ChallengeResult.NotRun))
        {
            yield return Claim.Unchecked(
                "challenges",
                "Only running them again would check them, and the mastery's errors and statuses."
            );
        }

        if (fit.Prerequisites is { IsAvailable: true, Value.Count: > 0 })
        {
            yield return Claim.Unchecked("prerequisites", "Only testing the orders again would check them.");
        }
    }

    public static IEnumerable<Claim> OfList(Fit fit, PlainCounts? counts)
    {
        Claim FromCounts(string name, string statement, Func<PlainCounts, IEnumerable<Doubt?>> doubts) =>
            Claim.Of(name, statement, counts is null ? [NoResponses] : doubts(counts));
        yield return FromCounts("log-likelihood", "The estimates have this log-likelihood.", found =>
            [UnlessNear(fit.LogLikelihood, found.LogLikelihood, 1e-9 * found.Size, "The log-likelihood")]
        );
        yield return FromCounts("parameters", "The responses bear on these parameters.", found =>
            Parameters(fit, found)
        );
        yield return FromCounts("stationarity", "No short move of the estimates raises the likelihood.", found =>
            fit.Converged ? Stationarity.Doubts(fit, found) : [Open("The fit does not claim to have converged.")]
        );
    }

    public static IEnumerable<Claim> OfNetwork(Fit fit, NetworkClaims network, Responses? responses)
    {
        yield return Claim.Of(
            "network",
            "The network keeps the given prerequisites, and gives the listed patterns these shares.",
            network.Population()
        );
        yield return Claim.Of(
            "log-likelihood",
            "The network has this log-likelihood, within its Monte Carlo error.",
            [responses is null ? NoResponses : network.LogLikelihood(responses)]
        );
        var items = fit
            .Estimable.Index()
            .ExceptBy(fit.HeldItems, item => item.Index)
            .Sum(item => Rank(fit.Model.Measurement, item.Index, [.. Range(item.Item.Count).Where(g => item.Item[g])]));
        yield return Claim.Of(
            "parameters",
            "",
            [
                UnlessNear(
                    fit.ParameterCount,
                    items + network.OwnParameters + CarelessParameters(fit),
                    0,
                    "The number of parameters"
                ),
                Open("Their number follows from the rest, but which are estimable comes from the sampler's counts."),
            ]
        );
        yield return Claim.Unchecked("stationarity", "A network is estimated under priors, and mostly by sampling.");
    }

    private static IEnumerable<Doubt?> Model(Fit fit)
    {
        var model = fit.Model;
        yield return UnlessNear(1, model.Proportions.Sum(), 0, "The sum of the proportions");
        yield return Unless(IsAllowed(fit.Settings, model.Patterns), "The settings rule out a selected pattern.");
        foreach (var (j, name) in model.Q.ItemNames.Index())
        {
            var obeys = Obeys(model.Measurement, j, model.Items.Probabilities(j), strictly: false);
            yield return Unless(obeys, $"The probabilities of {name} break its model or their order.");
        }
    }

    private static IEnumerable<Doubt?> Criteria(Fit fit, double penalty)
    {
        var deviance = -2 * fit.LogLikelihood;
        yield return UnlessNear(fit.Aic, deviance + (2 * fit.ParameterCount), 0, "AIC");
        yield return UnlessNear(fit.Bic, deviance + (fit.ParameterCount * Math.Log(fit.SampleSize)), 0, "BIC");
        yield return UnlessNear(fit.Ebic, deviance + penalty, CriterionRounding, "EBIC");
    }

    private static IEnumerable<Doubt?> Path(Fit fit) =>
        [
            .. fit.Path.Select(point =>
                UnlessNear(
                    point.Ebic,
                    (-2 * point.LogLikelihood) + Penalty(fit, point.Patterns.Count),
                    CriterionRounding,
                    "An EBIC on the path"
                )
            ),
            Open("Each EBIC follows from its log-likelihood, but a fit does not keep the path's item parameters."),
        ];

    // |A| log N + 2γ log C(M, |A|), with M known by its logarithm.
    private static double Penalty(Fit fit, int size)
    {
        var logSpace = Math.Max(fit.LogSpaceSize, Math.Log(size));
        var logBinomial = Range(size).Sum(i => logSpace + Math.Log(1 - (i * Math.Exp(-logSpace))) - Math.Log(i + 1));
        return (size * Math.Log(Math.Max(fit.SampleSize, 1))) + (2 * fit.Settings.Gamma * logBinomial);
    }

    private static IEnumerable<Doubt?> Order(Fit fit)
    {
        var (hierarchy, attributes) = (fit.Hierarchy, fit.Model.Q.AttributeCount);
        var all = AttributePattern.All(attributes);
        foreach (var (g, group) in hierarchy.Groups.Index())
        {
            // Edges lead to later groups, so going backwards meets each group after all that need it.
            HashSet<int> reached = [g];
            foreach (var edge in hierarchy.Edges.Reverse().Where(edge => reached.Contains(edge.To)))
            {
                reached.Add(edge.From);
            }

            var stated = AttributePattern.FromAttributes(attributes, reached.SelectMany(at => hierarchy.Groups[at]));
            yield return Unless(
                group.All(k =>
                    stated == fit.Model.Patterns.Where(p => p.Has(k)).Aggregate(all, (a, b) => a.Intersect(b))
                ),
                $"The patterns give {fit.Model.Q.AttributeNames[group[0]]} other prerequisites."
            );
        }
    }

    /// <summary>A careless class has a share and a rate.</summary>
    public static int CarelessParameters(Fit fit) => fit.CarelessShare is null ? 0 : 2;

    // How many of an item's parameters these groups determine.
    public static int Rank(MeasurementModel test, int item, int[] groups)
    {
        static bool Has(int group, int effect) => ((((group << 1) | 1) >> effect) & 1) == 1;
        var effects = test.Q.RequiredBy(item).Count + 1;
        return groups.Length == 0 || !IsAdditive(test, item)
            ? groups.Length
            : Matrix<double>.Build.Dense(effects, effects, (a, b) => groups.Count(g => Has(g, a) && Has(g, b))).Rank();
    }

    private static IEnumerable<Doubt?> Parameters(Fit fit, PlainCounts counts)
    {
        var (test, total) = (fit.Model.Measurement, fit.Model.Patterns.Count - 1);
        foreach (var (j, trials) in counts.Trials.Index().ExceptBy(fit.HeldItems, item => item.Index))
        {
            int[] held = [.. Range(trials.Length).Where(group => trials[group] > ItemModel.EmptyTrials)];
            var rank = Rank(test, j, held);
            total += rank;
            yield return Unless(
                Range(trials.Length)
                    .Select(g => held.Contains(g) || Rank(test, j, [.. held, g]) == rank)
                    .SequenceEqual(fit.Estimable[j]),
                $"The responses determine other probabilities of {test.Q.ItemNames[j]} than those shown."
            );
        }

        yield return UnlessNear(fit.ParameterCount, total, 0, "The number of parameters");
    }
}
