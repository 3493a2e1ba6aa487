using System.Numerics;

namespace Slam.Core;

/// <summary>
/// The verdict on a fit whose population is a network, from Q alone. A network is one of the distributions over
/// patterns, so a theorem that fixes every such distribution fixes it. Nothing else carries over: a witness need not be
/// a network, and the networks may lie within the null set that a generic theorem leaves out.
/// </summary>
internal static class NetworkVerdict
{
    // A count beyond this would not fit the whole number that readers of a fit expect.
    private const int MostCountedAttributes = 30;

    private const string Scope = "That covers mastery and prerequisites, but not the network's own edges and slopes.";

    /// <param name="measurement">Q and the item models.</param>
    /// <param name="responses">Who answered what; null if everybody is taken to answer everything.</param>
    /// <param name="generalAbility">Whether items depend on the ability as well as on the pattern.</param>
    /// <param name="everyPattern">Whether all patterns have a positive share: every prerequisite leaks.</param>
    public static IdentifiabilityReport Of(
        MeasurementModel measurement,
        Responses? responses,
        bool generalAbility,
        bool everyPattern
    )
    {
        var booklets = Booklets.Of(measurement.Q, responses);
        var test = new TestStructure(Booklets.Within(measurement, booklets.Answered));
        var report = Conditions(test, "A network's patterns are not listed.") with { Unanswered = booklets.Unanswered };
        var whole = Prove(test, everyPattern);
        var proof =
            whole.Exists && !booklets.HasWhole && !generalAbility ? Anchor(test, booklets, everyPattern) : whole;
        var obstacle =
            generalAbility
                ? "Items also depend on the general ability, and the theorems need answers that are independent given "
                    + "the pattern."
            : measurement.Monotonicity == Monotonicity.None
                ? "Without the monotonicity constraint nothing says which level of an attribute is mastery."
            : !whole.Exists ? Shortfall(test, report, everyPattern)
            : !proof.Exists ? Phrases.NoAnchor(whole, booklets)
            : null;
        return obstacle is not null
            ? report.Concluding(Conclusion.Undetermined, $"Nothing is proved for this network. {obstacle}")
            : (report with { Proof = proof }).Concluding(
                Conclusion.Identifiable,
                $"{proof.Name} fix the distribution of the patterns and the item parameters. {Scope}"
                    + Phrases.Design(proof, booklets)
            );
    }

    /// <summary>The verdicts that hold for any set of patterns; the others are unknown, for this reason.</summary>
    public static IdentifiabilityReport Conditions(TestStructure test, string reason)
    {
        var (q, open) = (test.Q, new ConditionResult(Verdict.Unknown, reason));
        var (strict, complete) = (SplitSearch.ThreeIdentities(test), Core.Conditions.Complete(q, test.Singles));
        var countable = test.Visible.Count == q.AttributeCount && q.AttributeCount <= MostCountedAttributes;
        return new()
        {
            ConditionsAB = strict ?? open,
            ConditionC = complete.Holds ? Twins.CompleteQ : open,
            GenericAB = strict is null ? open : SplitSearch.Unaltered(strict),
            GenericQ = Core.Conditions.GenericQ(q, Identifiability.FewSteps),
            Partial = strict ?? open,
            Completeness = complete,
            DinaConditions = Core.Conditions.Dina(q, complete),
            Classes = countable ? BigInteger.One << q.AttributeCount : 0,
        };
    }

    // Theorem 1 holds for any set of patterns. The DINA conditions assume that every pattern has a positive share.
    private static Proof Prove(TestStructure test, bool everyPattern) =>
        SplitSearch.ThreeIdentities(test) is { } strict
            ? new(Basis.ConditionsAB, strict.Certificate) { AllValues = true }
        : everyPattern && test.HasOneGate && Core.Conditions.Dina(test.Q) is { Holds: true } dina
            ? new(Basis.DinaConditions, dina.Certificate) { AllValues = true }
        : Proof.None;

    private static Proof Anchor(TestStructure test, Booklets booklets, bool everyPattern)
    {
        bool HoldsIdentity(Booklet booklet) => test.Singles.All(items => items.Any(booklet.Has));
        foreach (var booklet in booklets.Anchors.Where(HoldsIdentity))
        {
            var proof = Prove(new(Booklets.Within(test.Measurement, booklet)), everyPattern);
            if (proof.Exists && booklets.FollowFrom(booklet, HoldsIdentity, test.Q.ItemCount))
            {
                return proof.On(booklet);
            }
        }

        return Proof.None;
    }

    private static string Shortfall(TestStructure test, IdentifiabilityReport report, bool everyPattern)
    {
        int[] scarce = [.. test.Attributes.Where(k => test.Singles[k].Length < 3)];
        var reason =
            test.HasOneGate && !report.DinaConditions.Holds
                ? report.DinaConditions.Reason
                : $"Fewer than 3 single-attribute items measure {Phrases.Attributes(test.Q, scarce)}.";
        return reason
            + (
                test.HasOneGate && !report.DinaConditions.Holds
                    ? " So the answers alone would not fix a free distribution of the patterns, and some of this one "
                        + "may rest on the network's form."
                : test.HasOneGate && !everyPattern
                    ? " The weaker DINA conditions hold, but they assume that no pattern is ruled out."
                : report.GenericQ.Holds
                    ? " Conditions A** and B** hold, but their exceptions could include every network."
                : ""
            );
    }
}
