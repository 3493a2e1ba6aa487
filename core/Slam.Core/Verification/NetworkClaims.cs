using static Slam.Core.Definitions;
using static Slam.Core.Doubt;

namespace Slam.Core;

/// <summary>What a fit states where its population is a network, and a list's claims would be about the wrong model.</summary>
internal sealed class NetworkClaims(Fit fit)
{
    private const double MonteCarloErrors = 5;
    private const double MostRelativeSlack = 0.02;
    private const double MostWork = 2e9;
    private const double MostCells = 1e7;

    // The fit multiplies its nodes' chances, and the sampler its items', in single precision.
    private const double SumRounding = 1e-6;
    private const double NodeRounding = 1e-5;

    private readonly NetworkFit stated = fit.Network.Value;
    private readonly NetworkModel model = fit.Network.Value.Model;
    private readonly ValueList<NetworkNode> nodes = fit.Network.Value.Model.Network.Nodes;

    public static NetworkClaims? Of(Fit fit) => fit.Network.IsAvailable ? new(fit) : null;

    /// <summary>EBIC's charge: log N a parameter of the network but for leaks under 0.01, and the cost of naming the learned edges.</summary>
    public double Penalty =>
        (Parameters(Learned.Where(edge => nodes[edge.After].Leak >= 0.01)) * Math.Log(Math.Max(fit.SampleSize, 1)))
        + (
            2
            * fit.Settings.Gamma
            * Range(Learned.Count()).Sum(i => Math.Log(((nodes.Count * (nodes.Count - 1.0) / 2) - i) / (i + 1)))
        );

    /// <summary>Two a node, a leak for each that has a learned parent, and the items' slopes.</summary>
    public int OwnParameters => Parameters(Learned);

    private int Parameters(IEnumerable<Prerequisite> leaking) =>
        (2 * nodes.Count) + leaking.DistinctBy(edge => edge.After).Count() is var count && model.HasGeneralAbility
            ? count + model.Q.ItemCount - fit.HeldItems.Count + (fit.Settings.HoldItems ? 1 : 0)
            : (int)Math.Min(count, Math.Pow(2, nodes.Count) - 1);

    private IEnumerable<Prerequisite> Learned => model.Network.Edges.Except(fit.Settings.Prerequisites);

    public IEnumerable<Doubt?> Population()
    {
        yield return Unless(model.Items == fit.Model.Items, "The network has other items than the fit.");
        yield return Unless(
            model.HasGeneralAbility == fit.Settings.GeneralAbility,
            "The items and the settings disagree about the general ability."
        );
        yield return Unless(
            fit.Settings.Prerequisites.All(edge =>
                nodes[edge.After] is { Leak: 0 } node && node.Parents.Contains(edge.Before)
            ),
            "The network allows exceptions to a given prerequisite."
        );
        double[] logs = [.. fit.Model.Patterns.Select(pattern => LogSum(LogSharesOf(pattern)))];
        var (total, rounding) = (LogSum(logs), NodeRounding * nodes.Count);
        yield return UnlessNear(stated.ListedShare, Math.Exp(total), rounding * Math.Exp(total), "The listed share");
        foreach (var (l, pattern) in fit.Model.Patterns.Index())
        {
            var share = Math.Exp(logs[l] - total);
            yield return UnlessNear(fit.Model.Proportions[l], share, rounding * share, $"The share of {pattern}");
        }
    }

    /// <summary>The sum over every pattern, and over the abilities too where the items depend on them.</summary>
    public Doubt? LogLikelihood(Responses responses)
    {
        var count = Math.Pow(2, nodes.Count) * (model.HasGeneralAbility ? Network.Abilities.Count : 1);
        var answers = Range(responses.PersonCount).Sum(i => 10.0 + responses.AnswerCount(i));
        if (count * answers > MostWork || count * (model.Q.ItemCount + (16 * nodes.Count)) > MostCells)
        {
            return TooLarge;
        }

        (AttributePattern Pattern, double Ability, double LogShare)[] kinds =
        [
            .. Range(1 << nodes.Count)
                .Select(bits => AttributePattern.FromBits(Range(nodes.Count).Select(k => (bits >> k) & 1)))
                .SelectMany(pattern =>
                    model.HasGeneralAbility
                        ? Network.Abilities.Zip(LogSharesOf(pattern), (ability, log) => (pattern, ability, log))
                        : [(pattern, 0.0, LogSum(LogSharesOf(pattern)))]
                ),
        ];
        double[][] Table(Func<double, double> of) =>
            [
                .. Range(model.Q.ItemCount)
                    .Select(j => Array.ConvertAll(kinds, kind => of(model.Probability(j, kind.Pattern, kind.Ability)))),
            ];
        double[][][] logs = [Table(theta => Math.Log(1 - theta)), Table(Math.Log)];
        double Of(int person)
        {
            var joint = Array.ConvertAll(kinds, kind => kind.LogShare);
            foreach (var j in AnsweredBy(responses, person))
            {
                System.Numerics.Tensors.TensorPrimitives.Add(joint, logs[responses.Answer(person, j)][j], joint);
            }

            return responses.Weight(person) * LogSum(joint);
        }

        var (exact, slack) = (Counted(responses).Sum(Of), MonteCarloErrors * stated.LogLikelihoodError);
        return UnlessNear(fit.LogLikelihood, exact, slack - (SumRounding * exact), "The log-likelihood")
            ?? (
                slack <= -MostRelativeSlack * exact
                    ? null
                    : Open("Its stated error is so large that almost any value would pass.")
            );
    }

    /// <summary>The claims of the network's identifiability report, which is about all patterns.</summary>
    public IEnumerable<Claim> Verdict(IdentifiabilityReport report, Responses? responses)
    {
        var design = new DesignClaim(fit.Model.Measurement, report, responses);
        var test = design.Test;
        yield return Claim.Of("identifiability", VerdictClaims.Statement(report), Conclusions(test, report));
        yield return design.Given(items =>
            items.Select(test.Q.RequiredBy).Where(required => required.Count == 1).Distinct().Count() == nodes.Count
        );
        if (!report.Classes.IsZero || report.Confounded.Count > 0)
        {
            var apart =
                Range(nodes.Count).All(k => test.Q.ItemsRequiring(k).Any(j => !Merges(test, j)))
                && report.Classes == System.Numerics.BigInteger.One << nodes.Count
                && report.Confounded.Count == 0;
            yield return Claim.Of(
                "classes",
                "Each pattern is a class of its own.",
                [Unless(apart, "The patterns are not shown to have these classes.")]
            );
        }

        foreach (var claim in new ConditionClaims(test, null, fit.Settings).Of(report))
        {
            yield return claim;
        }
    }

    // Only a theorem that fixes every distribution of the patterns is sure to fix a network.
    private IEnumerable<Doubt?> Conclusions(MeasurementModel test, IdentifiabilityReport report)
    {
        yield return Unless(
            report is { Conclusion: Conclusion.Identifiable or Conclusion.Undetermined, Witness: [], Rivals: [] }
                && !report.Local.IsAvailable,
            "What is shown for a list of patterns proves nothing about a network."
        );
        if (report.Conclusion == Conclusion.Undetermined && !report.Proof.Exists)
        {
            yield break;
        }

        yield return Unless(!model.HasGeneralAbility, "No theorem covers items that depend on the general ability.");
        yield return Unless(test.Monotonicity != Monotonicity.None, VerdictClaims.Unordered);
        var (within, sets) = (Within(test, report.Proof), report.Proof.Certificate);
        yield return Unless(
            report.Proof.Basis switch
            {
                Basis.ConditionsAB => ConditionClaims.ProvesAB(within, null, sets, altered: false),
                Basis.DinaConditions => nodes.All(node => node.Parents.Count == 0 || node.Leak > 0)
                    && ConditionClaims.ProvesDina(within, sets),
                _ => false,
            },
            VerdictClaims.NotFixed
        );
    }

    // The logarithm of the share of the persons who have this pattern, at each ability.
    private double[] LogSharesOf(AttributePattern pattern)
    {
        double Chance(int k, double ability) =>
            nodes[k].Parents.All(pattern.Has)
                ? 1 / (1 + Math.Exp((pattern.Has(k) ? -1 : 1) * (nodes[k].Intercept + (nodes[k].Slope * ability))))
            : pattern.Has(k) ? nodes[k].Leak
            : 1 - nodes[k].Leak;
        double[] densities =
        [
            .. Network.Abilities.Select(ability => -Math.Pow(ability - model.Network.AbilityMean, 2) / 2),
        ];
        var total = LogSum(densities);
        return
        [
            .. Network.Abilities.Zip(densities, (ability, log) =>
                log - total + Range(nodes.Count).Sum(k => Math.Log(Chance(k, ability)))
            ),
        ];
    }
}
