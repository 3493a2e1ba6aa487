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
            Classes = classes.Count,
            Confounded = [.. inside.Concat(Twins.Equivalent(set, budget)).Take(MostConfounded)],
        };
        var concluded = Conclude(set, report, twinsKnown: !budget.IsSpent, steps, genericSteps);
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
        var (test, strict) = (set.Test, report.ConditionsAB.Holds);
        var basis =
            report.Classes < set.Count ? null
            : strict ? "Conditions A and B"
            : GenericSupport.Of(test, report, set, genericSteps);
        if (basis is null && report.Confounded.Count > 0)
        {
            return Confounded(test, report, set.Patterns);
        }

        var search = RivalSearch.Run(set, generic: true, basis is null ? genericSteps : steps);
        var fixes = $"{basis} fix the proportions and item parameters{(strict ? "" : " for almost all their values")}";
        if (search.Rival is { } rival && RivalWitness.Of(test, set.Patterns, rival) is { } witness)
        {
            var other = $"pattern set, which differs in {Changed(set, rival)}, gives the same distribution.";
            return basis is null
                ? report.Concluding(Conclusion.NotIdentifiable, $"Another {other}", witness)
                : report.Concluding(Conclusion.UpToLabels, $"{fixes}, but another {other}", witness);
        }

        if (basis is null || !search.Excluded || (!twinsKnown && report.Confounded.Count == 0))
        {
            return report.Concluding(
                Conclusion.Undetermined,
                basis is null
                    ? GenericSupport.Shortfall(report)
                    : $"{fixes}, but whether another pattern set carries them was not settled "
                        + (search.Rival is null ? "within the step budget." : "under these item models.")
            );
        }

        var always = strict && (test.IsTwoParameter || RivalSearch.Run(set, generic: false, steps).Excluded);
        var none = $"{fixes}, and {(strict && !always ? "for almost all their values " : "")}no other";
        if (report.Confounded.Count > 0)
        {
            return report.Concluding(
                Conclusion.UpToClasses,
                $"{none} classes carry them. {Phrases.Pair(set.Q, report.Confounded[0][0], report.Confounded[0][1])} "
                    + "answer every item alike, so each pattern stands for its whole class.",
                Witnesses.OfEquivalent(test, set.Patterns, report.Confounded[0])
            );
        }

        var exchange = search.Exchange is { } order ? RivalWitness.Of(test, set.Patterns, order) : null;
        return report.Concluding(
            always ? Conclusion.Identifiable : Conclusion.Generic,
            $"{none} pattern set carries them."
                + (
                    exchange is null
                        ? ""
                        : $" Patterns that differ in {Changed(set, search.Exchange!)} can trade their values."
                ),
            exchange
        );
    }

    private static string Changed(PatternColumns set, AttributePattern[] rival) =>
        Phrases.Attributes(
            set.Q,
            [.. set.Patterns.Zip(rival, Phrases.Difference).SelectMany(k => k).Distinct().Order()]
        );
}
