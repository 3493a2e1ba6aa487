namespace Slam.Core;

/// <summary>Warns of each setting that differs from its default and does not apply to the fit that was made.</summary>
internal static class IgnoredOptions
{
    public static Fit WithIgnoredOptions(this Fit fit)
    {
        var (own, usual, isList) = (fit.Settings, FitSettings.Default, fit.Population == PopulationKind.Patterns);
        var (pem, vem) = (fit.Path.Any(point => point.Tuning < 0), fit.Path.Any(point => point.Tuning > 0));
        var selects = isList && own.Method != SelectionMethod.None;
        var stops = !fit.IsSampled.Value;
        var (rho, tolerance) = (own.ThresholdPersons, own.Stopping.Tolerance);
        var asksNetwork = own.Population == PopulationKind.Network;
        (bool IsIgnored, string Name, string Scope)[] options =
        [
            (isList && asksNetwork, "The population (PopulationKind.Network)", "where it can be chosen"),
            (isList && own.GeneralAbility, "The general ability (FitSettings.GeneralAbility)", "to a network"),
            (isList && !own.LearnsEdges, "The fixed graph (FitSettings.LearnsEdges)", "to a network"),
            (!pem && !vem && own.Grid.Count > 0, "The grid (FitSettings.Grid)", "to a path of PEM or FP-VEM"),
            (fit.Screened.Count == 0 && own.Explore > 0, "Exploring (FitSettings.Explore)", "to screened candidates"),
            (!vem && own.Beta != usual.Beta, "β (FitSettings.Beta)", "to a path of FP-VEM"),
            (!pem && own.Floor != usual.Floor, "c (FitSettings.Floor)", "to a path of PEM"),
            (!selects && rho != usual.ThresholdPersons, "ρ (FitSettings.ThresholdPersons)", "to selecting patterns"),
            (!stops && tolerance != usual.Stopping.Tolerance, "The tolerance (StoppingRule.Tolerance)", "to exact EM"),
        ];
        var ignored = $"was ignored for this {(isList ? "list of patterns" : "network")}: it applies only";
        var warnings = options
            .Where(option => option.IsIgnored)
            .Select(option => new Warning("ignored-option", $"{option.Name} {ignored} {option.Scope}."));
        return fit with { Warnings = [.. fit.Warnings, .. warnings] };
    }
}
