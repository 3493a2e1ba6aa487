namespace Slam.Core;

/// <summary>
/// The same attributes, with items that also depend on the general ability. No order need then stand in for that. It counts
/// even where its short run predicts somewhat worse, as it does just where the attributes are blurred and EM is slow.
/// </summary>
internal static class GeneralAbilityRival
{
    private const string Noun = "a model with the general ability";

    // A short run does not explain a greater shortfall: then its network cannot hold the population, and its shares mean nothing.
    private const double Slack = 5 * Lead.Material;

    public static Challenger Challenger { get; } = new(Rivals.GeneralAbility, Hear);

    private static Reported<Objections> Hear(Hearing hearing)
    {
        if (hearing.Fit.Fitted.AbilitySlopes.Count > 0)
        {
            return Reported<Objections>.Not("the fit has the general ability already");
        }

        var graph = hearing.Fit.Fitted.Graph(hearing.Orders);
        var rival = hearing.Entered(
            new Loosening(hearing) { Test = hearing.Fit.Model.Measurement.Released() }.Of(graph, generalAbility: true)
        );
        var lead = hearing.LeadOf(rival, hearing.Own);
        // Its further parameters are not held against it here: few persons could never pay for them.
        if (
            lead.Reversed.IsClear
            && hearing.LeadOf(rival with { Optimism = hearing.Own.Optimism }, hearing.Own).Value < -Slack
        )
        {
            return Reported<Objections>.Of(new($"{Noun} {lead}"));
        }

        return Reported<Objections>.Of(
            hearing.Disagreement([rival], Noun) with
            {
                Finding = lead.Reversed.IsClear ? $"{Noun} was estimated, and predicts no better" : $"{Noun} {lead}",
                Warning = lead.IsClear
                    ? new(
                        Challenges.Misfit,
                        "The model misfits: the answers are predicted clearly better if each item also depends on a general ability. "
                            + "The persons' probabilities are then too sure. Fit that model (FitSettings.GeneralAbility)."
                    )
                    : null,
            }
        );
    }
}
