namespace Slam.Core;

/// <summary>The verdicts and the conclusion for a listed pattern set.</summary>
internal static class ListedCheck
{
    private const int MostConfounded = 20;

    /// <summary>
    /// Searches that cannot lead to <c>identifiable</c> get <paramref name="genericSteps"/>, so advice can skip them.
    /// </summary>
    public static IdentifiabilityReport Run(PatternColumns set, int steps, int genericSteps)
    {
        var first = set.FirstOfClass();
        var classes = Representatives(set, first);
        var strict = SplitSearch.Strict(set, steps);
        var complete = Conditions.Complete(set.Q, set.Test.Singles);
        var budget = new Budget(steps);
        var inside = Enumerable
            .Range(0, set.Count)
            .Where(l => first[l] != l)
            .Select(l => ValueList.Create([set.Patterns[first[l]], set.Patterns[l]]));
        var report = new IdentifiabilityReport
        {
            ConditionsAB = strict,
            ConditionC = Twins.ConditionC(set, steps),
            GenericAB = SplitSearch.Generic(set, strict, genericSteps),
            GenericQ = Conditions.GenericQ(set.Q, genericSteps),
            Partial = Twins.OnClasses(
                classes,
                classes == set ? strict : SplitSearch.Strict(classes, genericSteps),
                steps
            ),
            Completeness = complete,
            DinaConditions = Conditions.Dina(set.Q, complete),
            HierarchyConditions = HierarchyConditions.Of(set.Test),
            Classes = classes.Count,
            Confounded = [.. inside.Concat(Twins.Equivalent(set, budget)).Take(MostConfounded)],
        };
        var concluded = Conclude(set, report, twinsKnown: !budget.IsSpent, steps, genericSteps);
        concluded =
            concluded.Conclusion == Conclusion.Undetermined ? HierarchyCheck.Settle(set, concluded, steps) : concluded;
        return GenericSupport.WithoutOrder(set.Test, concluded, _ => set.Patterns);
    }

    public static PatternColumns Representatives(PatternColumns set, int[] firstOfClass)
    {
        ValueList<AttributePattern> firsts = [.. set.Patterns.Where((_, l) => firstOfClass[l] == l)];
        return firsts.Count == set.Count ? set : new(set.Test, firsts);
    }

    /// <summary>The conclusion from the first confounded pair.</summary>
    public static IdentifiabilityReport Confounded(
        TestStructure test,
        IdentifiabilityReport report,
        ValueList<AttributePattern> patterns
    ) =>
        report.Concluding(
            Conclusion.NotIdentifiable,
            $"{Phrases.Pair(test.Q, report.Confounded[0][0], report.Confounded[0][1])} answer every item alike, so no "
                + "data can tell them apart. "
                + (
                    report.Partial.Holds
                        ? "With one pattern for each class, the conditions of Corollary 3 hold."
                        : "Corollary 3 does not show that their classes are identifiable either."
                ),
            Witnesses.OfEquivalent(test, patterns, report.Confounded[0])
        );

    private static IdentifiabilityReport Conclude(
        PatternColumns set,
        IdentifiabilityReport report,
        bool twinsKnown,
        int steps,
        int genericSteps
    )
    {
        var test = set.Test;
        var whole =
            report.Classes < set.Count ? Proof.None
            : report.ConditionsAB.Holds ? new(Basis.ConditionsAB, report.ConditionsAB.Certificate)
            : GenericSupport.Of(test, report.ConditionsAB, report.GenericQ, report.GenericAB, set, genericSteps);
        var proof = BookletCheck.Narrow(test, whole, () => set, steps);
        report = report with { Proof = proof };
        if (!proof.Exists && report.Confounded.Count > 0)
        {
            return Confounded(test, report, set.Patterns);
        }

        var search = RivalSearch.Run(set, generic: true, proof.Exists ? steps : genericSteps);
        var fixes =
            $"{proof.Name} fix the proportions and item parameters"
            + (proof.IsStrict ? "" : " for almost all their values");
        var twins = report.Confounded is [var pair, ..]
            ? $" {Phrases.Pair(set.Q, pair[0], pair[1])} answer every item alike, so each pattern stands for its whole class."
            : "";
        if (search.Rival is { } rival && RivalList.From(set, rival, genericSteps) is { Rivals.Count: > 0 } rivals)
        {
            return proof.Exists
                ? rivals.Concluding(report, Conclusion.UpToLabels, $"{fixes}, but {rivals.Describe(set.Q)}{twins}")
                : rivals.Concluding(report, Conclusion.NotIdentifiable, Phrases.Capital(rivals.Describe(set.Q)));
        }

        if (!proof.Exists || !search.Excluded || (!twinsKnown && report.Confounded.Count == 0))
        {
            return report.Concluding(
                Conclusion.Undetermined,
                !proof.Exists
                    ? GenericSupport.Shortfall(report, whole, test.Booklets)
                    : $"{fixes}, but whether another pattern set carries them was not settled "
                        + (search.Rival is null ? "within the step budget." : "under these item models.")
            );
        }

        var always = proof.IsStrict && (test.IsTwoParameter || RivalSearch.Run(set, generic: false, steps).Excluded);
        var none =
            $"{fixes}, and {(proof.IsStrict && !always ? "for almost all their values " : "")}no other"
            + (test.Allowed.Exist ? " allowed" : "");
        report = report with { Proof = proof with { AllValues = always } };
        if (report.Confounded.Count > 0)
        {
            return report.Concluding(
                Conclusion.UpToClasses,
                $"{none} classes carry them.{twins}",
                Witnesses.OfEquivalent(test, set.Patterns, report.Confounded[0])
            );
        }

        var exchange = search.Exchange is { } order ? RivalWitness.Of(test, set.Patterns, order) : null;
        var traded = exchange is null ? [] : Phrases.Changed(set.Patterns, search.Exchange!);
        return report.Concluding(
            always ? Conclusion.Identifiable : Conclusion.Generic,
            $"{none} pattern set carries them."
                + (
                    exchange is null
                        ? ""
                        : $" Patterns that differ in {Phrases.Attributes(set.Q, traded)} can trade their values."
                ),
            exchange
        );
    }
}
