namespace Slam.Core;

/// <summary>
/// A fit's claims, each rechecked from its definition by code that shares nothing with the estimators and the searches.
/// Immutable; equal by content.
/// </summary>
/// <param name="Claims">Every claim, with what was found.</param>
public sealed record Verification(ValueList<Claim> Claims)
{
    /// <summary>Whether no claim fails. Some may be unchecked: ask <see cref="Holds"/> about those that you need.</summary>
    public bool Verified => Claims.All(claim => claim.Status != ClaimStatus.Failed);

    /// <summary>Rechecks a fit and its identifiability report.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="report">Its report, as from <see cref="FitVerdict.Of"/>.</param>
    /// <param name="responses">Those that were fitted. Without them, what rests on them is unchecked.</param>
    public static Verification Of(Fit fit, IdentifiabilityReport report, Responses? responses = null)
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(report);
        responses?.RequireItems(fit.Model.Q);
        if (fit.Fitted.OverOccasions is { } model)
        {
            return new([.. OccasionClaims.Of(fit, model, report, responses)]);
        }

        if (fit.Tracing.IsAvailable)
        {
            return new([.. TraceClaims.Of(fit, fit.Tracing.Value, report, responses)]);
        }

        var network = NetworkClaims.Of(fit);
        Claim[] Sampled(string name, bool exists, string reason) => exists ? [Claim.Unchecked(name, reason)] : [];
        var verdict = network?.Verdict(report, responses) ?? new VerdictClaims(fit, report, responses).All();
        if (fit.IsGrouped() && report.Conclusion != Conclusion.Undetermined)
        {
            verdict = verdict.Append(GroupClaims.Verdict(fit, report, responses));
        }

        return new([
            .. FitClaims.Of(fit, network, fit.CarelessShare is null ? responses : null),
            .. Sampled(
                "careless",
                fit.CarelessShare is not null,
                "The verifier has no likelihood with a careless class, so it leaves the responses aside."
            ),
            .. Sampled(
                "held-items",
                fit.HeldItems.Count > 0,
                "Only the earlier fit would show that these are its parameters."
            ),
            .. Sampled("draws", fit.IsAveraged, "Only running it again would check it."),
            .. SurveyClaims.Of(fit, responses),
            .. verdict,
            .. LearnedQClaims.Of(fit, report),
        ]);
    }

    /// <summary>Whether the claim of this name was made and is verified.</summary>
    public bool Holds(string name) => Claims.Any(claim => claim.Name == name && claim.Status == ClaimStatus.Verified);

    /// <summary>How many claims have each status.</summary>
    public override string ToString()
    {
        int Count(ClaimStatus status) => Claims.Count(claim => claim.Status == status);
        return FormattableString.Invariant(
            $"{Count(ClaimStatus.Verified)} verified, {Count(ClaimStatus.Failed)} failed, {Count(ClaimStatus.Unchecked)} unchecked"
        );
    }
}
