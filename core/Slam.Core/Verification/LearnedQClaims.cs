namespace Slam.Core;

/// <summary>What a fit states about a Q that it learned or revised.</summary>
internal static class LearnedQClaims
{
    public static Claim[] Of(Fit fit, IdentifiabilityReport report)
    {
        if (!fit.LearnedQ.IsAvailable)
        {
            return [];
        }

        // The report decides the same conditions, and its certificates are rechecked under their own claims.
        var stated = fit.LearnedQ.Value.Identifiability;
        var same = (stated.IsGeneric ? report.GenericQ : report.DinaConditions).Verdict;
        var doubt =
            stated.Conditions == Verdict.Unknown || same == Verdict.Unknown || report.Unanswered.Count > 0
                ? Doubt.Open("The identifiability report does not decide the same conditions.")
                : Doubt.Unless(
                    stated.Conditions == same,
                    "The identifiability report says otherwise of the same conditions."
                );
        return
        [
            Claim.Of(
                "q-conditions",
                "Q meets or fails the conditions for its own identifiability as the identifiability report shows.",
                [doubt]
            ),
            Claim.Unchecked(
                "learned-q",
                "Only running the search again would check its criteria, certainties and evidence. The other claims take Q as given."
            ),
        ];
    }
}
