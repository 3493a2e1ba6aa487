namespace Slam.Core;

/// <summary>
/// Whether a Q meets the conditions of Gu and Xu (Statistica Sinica 31, 2021), under which the distribution of the answers fixes
/// Q itself, up to the order of its columns. Immutable; equal by content.
/// </summary>
/// <param name="Conditions">Whether they hold. Unknown if no theorem covers the items' models, or the search ran out.</param>
/// <param name="IsGeneric">
/// False for DINA and DINO, whose conditions (completeness, distinctness, repetition) are necessary and sufficient. True for
/// multi-parameter models, whose conditions are sufficient for almost all parameter values.
/// </param>
/// <param name="Reason">What Q has or lacks.</param>
/// <param name="UnmetPremises">Each way in which the fit is outside what the theorems assume.</param>
public sealed record QVerdict(Verdict Conditions, bool IsGeneric, string Reason, ValueList<string> UnmetPremises)
{
    /// <summary>Whether the conditions and their premises all hold.</summary>
    public bool IsProved => Conditions == Verdict.Holds && UnmetPremises.Count == 0;

    /// <summary>The verdict in a few sentences.</summary>
    public string Explanation
    {
        get
        {
            var name =
                $"Gu and Xu's (2021) {(IsGeneric ? "generic " : "")}conditions for the identifiability of Q itself";
            var finding = Conditions switch
            {
                Verdict.Holds => $"Q meets {name}.",
                Verdict.Fails => $"Q does not meet {name}.",
                _ => $"It is not known whether Q meets {name}.",
            };
            var meaning =
                UnmetPremises.Count > 0 && Conditions != Verdict.Unknown
                    ? $" {(Conditions == Verdict.Holds ? "But their" : "Their")} theorem does not cover this fit, so nothing is proved: {string.Join("; ", UnmetPremises)}."
                : IsProved && IsGeneric
                    ? " So with enough persons, and for almost all parameter values, the answers fix Q among those in which every 1 has an effect. A Q with more ones never fits worse, since their effects can be 0."
                : IsProved
                    ? " So with enough persons no other Q fits as well under this item model, up to the order of its columns."
                : Conditions == Verdict.Fails
                    ? " So another Q, or other parameters, may fit as well however many persons answer."
                : "";
            return $"{finding} {Reason}{meaning}";
        }
    }

    /// <summary>The verdict on a fit's Q, whether that was learned or given.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="responses">Those that were fitted.</param>
    public static QVerdict Of(Fit fit, Responses responses)
    {
        var test = fit.Model.Measurement;
        responses.RequireItems(test.Q);

        // The rivals are other Q under the same models, so the models count even where every row has a single attribute.
        var isGeneric = test.Models.All(model => !model.IsTwoParameter);
        var result =
            isGeneric ? Core.Conditions.GenericQ(test.Q, Identifiability.FewSteps)
            : test.Models.Distinct().Count() == 1 ? Core.Conditions.Dina(test.Q)
            : new(Verdict.Unknown, "No theorem covers a test that mixes DINA or DINO with other models.");
        var reason =
            isGeneric && result.Holds
                ? "Two disjoint sets of items each match the attributes one to one, with every item requiring its attribute and perhaps others, and each attribute is also required by an item outside both sets."
                : result.Reason;
        return new(result.Verdict, isGeneric, reason, [.. Unmet(fit, responses)]);
    }

    /// <inheritdoc/>
    public override string ToString() => Explanation;

    private static IEnumerable<string> Unmet(Fit fit, Responses responses)
    {
        const string Every = "it assumes that every pattern occurs, and ";
        if (fit.Fitted.Gaps.Length > 0 || SupportedOrders.WithAssumed(fit).Pairs.Any())
        {
            yield return Every
                + (fit.Fitted.Gaps is [_, ..] gaps ? gaps : "the prerequisites leave some all but empty");
        }

        if (fit.Model.Q.Steps.Exist)
        {
            yield return "it assumes right and wrong answers, not steps of which only some are reached";
        }
        else if (!Booklets.Of(responses).HasWhole)
        {
            yield return "it assumes that some persons answered every item, and nobody did";
        }

        if (fit.Fitted.AbilitySlopes.Count > 0)
        {
            yield return "it assumes that answers depend on the pattern alone, and here they also depend on the general ability";
        }

        if (fit.Settings.FreedItems.Count > 0)
        {
            yield return "it assumes that an item is the same for everybody, and some are freed by group";
        }

        if (fit.Model.Measurement.Monotonicity == Monotonicity.None)
        {
            yield return "it assumes that the capable do best, and the fit was not held to that";
        }
    }
}
