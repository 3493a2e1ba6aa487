namespace Slam.Core;

/// <summary>An item whose parameters were fixed before the fit, so that no M-step moves them and no count includes them.</summary>
/// <param name="Probabilities">Its probability in each combination.</param>
/// <param name="Slope">Its slope on the general ability; 0 without one.</param>
/// <param name="Estimable">Which of the probabilities the earlier answers determined.</param>
internal sealed record HeldItem(ValueList<double> Probabilities, double Slope, ValueList<bool> Estimable)
{
    public const string Reason = "the item is held at its earlier parameters";
}
