using MathNet.Numerics;

namespace Slam.Core;

/// <summary>What a fit holds when its population is a network.</summary>
/// <param name="Model">The whole model.</param>
/// <param name="ListedShare">The share of the persons who have one of the patterns that the fit lists.</param>
/// <param name="LogLikelihoodError">The Monte Carlo standard error of the fit's log-likelihood; 0 where that is exact.</param>
public sealed record NetworkFit(NetworkModel Model, double ListedShare, double LogLikelihoodError)
{
    /// <summary>The parameters that a list does not have: the nodes' intercepts, slopes and free leaks, and the items' slopes.</summary>
    internal static int ParameterCount(NetworkModel model, ValueList<Prerequisite> given)
    {
        var nodes = (2 * model.Network.AttributeCount) + Learned(model, given).DistinctBy(edge => edge.After).Count();
        return model.HasGeneralAbility
            ? nodes + model.AbilitySlopes.Count
            : (int)Math.Min(nodes, Math.Pow(2, model.Network.AttributeCount) - 1);
    }

    /// <summary>The counterpart of the paper's EBIC: log N a parameter, and the cost of naming the learned edges among all.</summary>
    internal static double Ebic(NetworkModel model, double logLikelihood, double sampleSize, FitSettings settings)
    {
        var count = model.Network.AttributeCount;
        return (-2 * logLikelihood)
            + (ParameterCount(model, settings.Prerequisites) * Math.Log(Math.Max(sampleSize, 1)))
            + (
                2
                * settings.Gamma
                * SpecialFunctions.BinomialLn(count * (count - 1), Learned(model, settings.Prerequisites).Count())
            );
    }

    private static IEnumerable<Prerequisite> Learned(NetworkModel model, ValueList<Prerequisite> given) =>
        model.Network.Edges.Except(given);
}
