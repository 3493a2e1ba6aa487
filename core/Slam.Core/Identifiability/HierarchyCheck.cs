namespace Slam.Core;

/// <summary>The conclusion for all the patterns of a hierarchy.</summary>
internal static class HierarchyCheck
{
    // Reading a hierarchy off a set takes K² edges.
    private const int MostAttributesRead = 64;

    private const string Exact =
        "Q meets the conditions that are necessary and sufficient for DINA and DINO under this hierarchy.";

    /// <summary>The proof, if the set is all that the test's hierarchy allows and the conditions hold.</summary>
    public static Proof ProofOf(PatternColumns set, ConditionResult conditions) =>
        conditions.Holds && IsAll(set, Prerequisites.From(set.Q.AttributeCount, set.Test.Allowed.Edges))
            ? new(Basis.HierarchyConditions, conditions.Certificate) { AllValues = true }
            : Proof.None;

    /// <summary>
    /// Settles a set that is all of some hierarchy. A failure's witness keeps to the set, and so stands whatever is assumed.
    /// A success excludes only the rivals within the hierarchy.
    /// </summary>
    public static IdentifiabilityReport Settle(PatternColumns set, IdentifiabilityReport report, int steps)
    {
        var (test, given) = (set.Test, Prerequisites.From(set.Q.AttributeCount, set.Test.Allowed.Edges));
        if (!test.HasOneGate || (IsAll(set, given) ? given : Read(set)) is not { } hierarchy)
        {
            return report;
        }

        var result = new HierarchyConditions(test.Q, hierarchy, test.Gate!.Value).Result();
        var whole = ProofOf(set, report.HierarchyConditions);
        return !result.Holds ? Failed(test, report, hierarchy, result, set.Patterns)
            : !whole.Exists
                ? report with
                {
                    Explanation =
                        $"{report.Explanation} The patterns are all those of a hierarchy, and if that is given, Q meets the conditions for it.",
                }
            : BookletCheck.Narrow(test, whole, () => set, steps) is { Exists: true } proof
                ? (report with { Proof = proof with { AllValues = true } }).Concluding(Conclusion.Identifiable, Exact)
            : report.Concluding(Conclusion.Undetermined, Phrases.NoAnchor(whole, test.Booklets));
    }

    /// <summary>The verdicts on a hierarchy with too many patterns to list, from the structure of Q.</summary>
    public static IdentifiabilityReport Unlisted(TestStructure test, Prerequisites hierarchy)
    {
        var (conditions, open) = (HierarchyConditions.Of(test), "The hierarchy allows too many patterns to list.");
        var report = NetworkVerdict.Conditions(test, open) with { Classes = 0, HierarchyConditions = conditions };
        var proof =
            report.ConditionsAB.Holds ? new(Basis.ConditionsAB, report.ConditionsAB.Certificate)
            : conditions.Holds ? new(Basis.HierarchyConditions, conditions.Certificate)
            : Proof.None;
        return conditions.Verdict == Verdict.Fails ? Failed(test, report, hierarchy, conditions, null)
            : !proof.Exists
            || test.Booklets is { HasWhole: false }
            || test.Measurement.Monotonicity == Monotonicity.None
                ? report.Concluding(
                    Conclusion.Undetermined,
                    $"{open} The structure of Q alone proves nothing for this test."
                )
            : (report with { Proof = proof with { AllValues = true } }).Concluding(
                Conclusion.Identifiable,
                conditions.Holds
                    ? Exact
                    : "Conditions A, B and C fix the proportions and item parameters of any patterns."
            );
    }

    private static IdentifiabilityReport Failed(
        TestStructure test,
        IdentifiabilityReport report,
        Prerequisites hierarchy,
        ConditionResult result,
        ValueList<AttributePattern>? all
    ) =>
        report.Concluding(
            Conclusion.NotIdentifiable,
            $"{result.Reason} With all the patterns of a hierarchy, that leaves two parameter sets with one distribution.",
            DinaWitnesses.Of(test, hierarchy, result.Attributes, all)
        );

    private static bool IsAll(PatternColumns set, Prerequisites hierarchy) =>
        hierarchy.Patterns(set.Count)?.Count == set.Count && set.Patterns.All(hierarchy.Allows);

    // The hierarchy whose patterns are the set; null if there is none.
    private static Prerequisites? Read(PatternColumns set)
    {
        var count = set.Q.AttributeCount;
        if (set.Count <= count || count > MostAttributesRead)
        {
            return null;
        }

        AttributePattern[] least =
        [
            .. set.Test.Attributes.Select(k =>
                set.Patterns.Where(pattern => pattern.Has(k))
                    .Aggregate(AttributePattern.All(count), (a, b) => a.Intersect(b))
            ),
        ];
        var edges = least.SelectMany(
            (pattern, k) => pattern.Flip(k).Attributes.Select(before => new Prerequisite(before, k))
        );
        return
            least.Distinct().Count() == count
            && Prerequisites.From(count, edges) is var hierarchy
            && IsAll(set, hierarchy)
            ? hierarchy
            : null;
    }
}
