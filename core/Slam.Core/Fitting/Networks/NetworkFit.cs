using MathNet.Numerics;

namespace Slam.Core;

/// <summary>What a fit holds when its population is a network.</summary>
/// <param name="Model">The whole model.</param>
/// <param name="ListedShare">The share of the persons who have one of the patterns that the fit lists.</param>
/// <param name="LogLikelihoodError">The Monte Carlo standard error of the fit's log-likelihood; 0 where that is exact.</param>
public sealed record NetworkFit(NetworkModel Model, double ListedShare, double LogLikelihoodError)
{
    /// <summary>The parameters that a list does not have: the nodes' intercepts, slopes and free leaks, and the items' slopes.</summary>
    internal static int ParameterCount(NetworkModel model, ValueList<Prerequisite> given, int uncharged = 0)
    {
        var nodes =
            (2 * model.Network.AttributeCount)
            + Learned(model, given).DistinctBy(edge => edge.After).Count()
            - uncharged;
        return model.HasGeneralAbility
            ? nodes + model.AbilityParameters
            : (int)Math.Min(nodes, Math.Pow(2, model.Network.AttributeCount) - 1);
    }

    /// <summary>
    /// The counterpart of the paper's EBIC: log N a parameter, and the cost of naming the learned edges among all pairs. A leak
    /// of next to nothing is not charged, as a list is not for the patterns that it leaves out.
    /// </summary>
    internal static double Ebic(NetworkModel model, double logLikelihood, double sampleSize, FitSettings settings)
    {
        var (count, learned) = (model.Network.AttributeCount, Learned(model, settings.Prerequisites).ToArray());
        var strict = learned.Where(edge => model.Network.Nodes[edge.After].Leak < 0.01).Select(edge => edge.After);
        var charged = ParameterCount(model, settings.Prerequisites, strict.Distinct().Count());
        return (-2 * logLikelihood)
            + (charged * Math.Log(Math.Max(sampleSize, 1)))
            + (2 * settings.Gamma * SpecialFunctions.BinomialLn(count * (count - 1) / 2, learned.Length));
    }

    private static IEnumerable<Prerequisite> Learned(NetworkModel model, ValueList<Prerequisite> given) =>
        model.Network.Edges.Except(given);
}
