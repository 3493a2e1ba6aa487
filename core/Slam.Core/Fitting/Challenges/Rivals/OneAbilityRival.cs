namespace Slam.Core;

/// <summary>
/// The 2PL, which has no attributes. Binary attributes can imitate one ability only by forming a chain, so where it predicts
/// as well, neither their orders nor their shares are findings.
/// </summary>
internal static class OneAbilityRival
{
    private const string Doubt = "one ability predicts the answers as well as the attributes do";

    public static Challenger Challenger { get; } =
        new(Rivals.OneAbility, hearing => Reported<Objections>.Of(Hear(hearing)));

    private static Objections Hear(Hearing hearing)
    {
        var start = new Loosening(hearing) { Test = Rivals.WithoutAttributes(hearing.Fit.Model.Q) };
        var rival = hearing.Entered(start.Of(new Network([NetworkNode.Root(0, 0)]), generalAbility: true));
        var lead = hearing.LeadOf(rival, hearing.Own);
        var finding = $"one ability without attributes {lead}";
        var isClose = !(lead.Value - (3 * lead.Error) > -Lead.Material);

        // Held items cost this fit nothing, which would let them escape what their own fit was told.
        var isInherited = hearing.Fit.Settings.HoldItems && hearing.Fit.IsOneAbility();
        return lead.Value < -Lead.Material && !isInherited
            ? new(finding) { IsOpen = lead.Value + (3 * lead.Error) > -Lead.Material }
            : new(isInherited ? $"{finding}, and did as well in the fit whose items are held" : finding)
            {
                Warning = new(
                    Rivals.OneAbility,
                    $"One ability predicts these answers {(lead.IsClear ? "better than" : "as well as")} the attributes do. "
                        + "So the answers do not show that the attributes are separate skills, or that one comes before another."
                        + (isClose ? " More persons or items might show it." : "")
                ),
                ToOrders = orders => [.. orders.Select(_ => Doubt)],
                ToShare = _ => Doubt,
                IsFinal = !isClose,
            };
    }
}
