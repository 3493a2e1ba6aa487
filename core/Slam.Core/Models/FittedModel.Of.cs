namespace Slam.Core;

// The one place that tells the kinds of model apart. Everything before this folder knows only the contract.
internal abstract partial class FittedModel
{
    public static partial FittedModel Of(SlamModel model) => model.Whole.Value ?? new FittedList(model);

    public static partial FittedModel Of(NetworkModel model) => OfNetwork(model, null);

    public static partial FittedModel Of(SlamModel listed, Reported<NetworkFit> network) =>
        network.IsAvailable ? OfNetwork(network.Value.Model, (listed, network.Value)) : Of(listed);

    public static partial FittedModel Of(OccasionModel model, LastOccasion stated) =>
        new FittedOccasions(model, stated);

    public static partial FittedModel Of(TraceFit traced) => new FittedTrace(traced);

    private static FittedNetwork OfNetwork(NetworkModel model, (SlamModel, NetworkFit)? stated) =>
        model.IsListable ? new FittedNetwork(model, stated) : new SampledNetwork(model, stated);
}
