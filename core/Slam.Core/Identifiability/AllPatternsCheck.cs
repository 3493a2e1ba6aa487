namespace Slam.Core;

/// <summary>The verdicts and the conclusion for all 2^K patterns, from the structure of Q.</summary>
internal static class AllPatternsCheck
{
    private const int MostConfounded = 20;

    // The proof for steps lists the patterns.
    private const int MostAttributesWithSteps = 14;

    public static IdentifiabilityReport Run(TestStructure test, int steps, int genericSteps)
    {
        // Where Q's structure does not decide, the patterns are listed if the budget covers their pairs.
        var (q, listable) = (test.Q, Listable(test.Q, steps));
        var listed = new Lazy<PatternColumns?>(() =>
            Math.Pow(2, q.AttributeCount) > listable ? null : new(test, PatternColumns.Everything(q.AttributeCount))
        );
        var unlisted = new ConditionResult(
            Verdict.Unknown,
            $"Q's structure does not decide it, and {steps} steps do not cover the pairs of patterns."
        );
        if (test.Gate is null && listed.Value is { } mixed)
        {
            return ListedCheck.Run(mixed, steps, genericSteps);
        }

        var strict = SplitSearch.ThreeIdentities(test) ?? (test.Gate is null ? unlisted : TooFewSingles(test));
        var complete = Conditions.Complete(q, test.Singles);
        var report = new IdentifiabilityReport
        {
            ConditionsAB = strict,
            ConditionC = ConditionResult.Proved("No pattern lies outside the set."),
            GenericAB = GenericAB(test, strict, genericSteps)
                ?? (
                    genericSteps > 0 && listed.Value is { } set
                        ? SplitSearch.Generic(set, strict, genericSteps)
                        : unlisted
                ),
            GenericQ = Conditions.GenericQ(q, genericSteps),
            Partial =
                test.Visible.Count == q.AttributeCount ? strict
                : PatternClasses.TooCloseToCorner(test) is { } refutation ? refutation
                : PatternClasses.Representatives(test, genericSteps > 0 ? listable : 0) is { } classes
                    ? SplitSearch.Strict(new(test, classes), genericSteps)
                : unlisted,
            Completeness = complete,
            DinaConditions = Conditions.Dina(q, complete),
            Classes = PatternClasses.Count(test, genericSteps),
            Confounded = [.. Confounded(test).Take(MostConfounded)],
        };
        return GenericSupport.WithoutOrder(
            test,
            Conclude(test, report, listed.IsValueCreated ? listed.Value : null, genericSteps),
            attribute => Shown(test, [attribute], othersPresent: false)
        );
    }

    /// <summary>How many patterns have pairs that a budget covers.</summary>
    public static int Listable(QMatrix q, int steps) =>
        Math.Min((int)Math.Sqrt(2.0 * steps), Limits.Candidates(q.ItemCount));

    /// <summary>The patterns of a witness: all of them, or for large K those that vary in a few attributes.</summary>
    public static ValueList<AttributePattern> Shown(TestStructure test, int[] attributes, bool othersPresent)
    {
        var length = test.Q.AttributeCount;
        if (length <= test.MostAttributesListed)
        {
            return PatternColumns.Everything(length);
        }

        IEnumerable<AttributePattern> start =
        [
            othersPresent ? AttributePattern.All(length) : AttributePattern.None(length),
        ];
        return [.. attributes.Aggregate(start, (all, k) => all.SelectMany(p => new[] { p, p.Flip(k) })).Order()];
    }

    // Only the items that require attribute k alone tell the corner pattern from its k-th neighbour.
    private static ValueList<AttributePattern> Corner(int length, int attribute, Gate gate)
    {
        var corner = gate == Gate.Conjunctive ? AttributePattern.None(length) : AttributePattern.All(length);
        return [corner, corner.Flip(attribute)];
    }

    private static ConditionResult TooFewSingles(TestStructure test)
    {
        int[] scarce = [.. test.Attributes.Where(k => test.Singles[k].Length < 3)];
        var refutation = ConditionResult.Refuted(
            $"All patterns need 3 single-attribute items for each attribute; Q has fewer for "
                + $"{Phrases.Attributes(test.Q, scarce)}.",
            scarce
        );
        return refutation with { Patterns = Corner(test.Q.AttributeCount, scarce[0], test.Gate!.Value) };
    }

    private static IEnumerable<ValueList<AttributePattern>> Confounded(TestStructure test) =>
        from k in test.Visible.Complement().Attributes
        let gates = test.Q.ItemsOfAttribute[k].Select(j => test.Measurement.Models[j].Gate).Distinct().ToArray()
        where gates.Length <= 1
        select Corner(test.Q.AttributeCount, k, gates.FirstOrDefault());

    // Null where the structure of Q does not decide.
    private static ConditionResult? GenericAB(TestStructure test, ConditionResult strict, int steps)
    {
        if (strict.Holds || test.Gate == Gate.Disjunctive)
        {
            // Altering a DINO item makes its row constant, which never helps.
            return strict.Holds ? SplitSearch.Unaltered(strict) : strict;
        }

        // Telling 2^m patterns apart takes m items on their attributes, so A* needs A**; and a pair needs three items.
        var q = test.Q;
        int[] scarce = [.. test.Attributes.Where(k => q.ItemsOfAttribute[k].Length < 3)];
        var blocks =
            scarce.Length > 0
                ? ConditionResult.Refuted($"Fewer than 3 items require {Phrases.Attributes(q, scarce)}.", scarce)
                : DiagonalSearch.TwoDiagonals(q, _ => true, steps);
        if (!blocks.Holds || test.Singles.Any(items => items.Length == 0))
        {
            return blocks.Holds ? null : blocks;
        }

        var usable = (int j) =>
            test.Required(j) is [var k] ? test.Singles[k][0] != j : test.Measurement.Models[j].Gate == Gate.Conjunctive;
        if (DiagonalSearch.TwoDiagonals(q, usable.Invoke, steps) is not { Holds: true, Certificate: var proof })
        {
            return null;
        }

        var none = AttributePattern.None(q.AttributeCount);
        var alterations =
            from k in test.Attributes
            from j in new[] { proof.S1[k], proof.S2[k] }
            where test.Required(j).Length > 1
            select new Alteration(j, none.Flip(k), none);
        return ConditionResult.Proved(
            "With the altered entries S1 and S2 are identities, and the other items hold a third.",
            proof with
            {
                Alterations = [.. alterations],
            }
        );
    }

    private static IdentifiabilityReport Conclude(
        TestStructure test,
        IdentifiabilityReport report,
        PatternColumns? set,
        int steps
    )
    {
        var length = test.Q.AttributeCount;
        if (report.Confounded is [var pair, ..])
        {
            var shown = Shown(test, Phrases.Difference(pair[0], pair[1]).Items, othersPresent: pair[0].Count > 0);
            return ListedCheck.Confounded(test, report, shown);
        }

        var whole =
            report.ConditionsAB.Holds ? new(Basis.ConditionsAB, report.ConditionsAB.Certificate)
            : test.HasOneGate && report.DinaConditions.Holds
                ? new(Basis.DinaConditions, report.DinaConditions.Certificate)
            : GenericSupport.Of(test, report.ConditionsAB, report.GenericQ, report.GenericAB, set, steps);
        if (test.HasOneGate && !whole.Exists)
        {
            return report.Concluding(
                Conclusion.NotIdentifiable,
                $"{report.DinaConditions.Reason} With all patterns, that leaves two parameter sets with one "
                    + "distribution.",
                DinaWitnesses.Of(
                    test,
                    Prerequisites.From(length, []),
                    report.DinaConditions.Attributes,
                    length <= test.MostAttributesListed ? PatternColumns.Everything(length) : null
                )
            );
        }

        var proof =
            test.Booklets?.Steps is not null && length > MostAttributesWithSteps
                ? Proof.None
                : BookletCheck.Narrow(test, whole, () => set ?? new(test, PatternColumns.Everything(length)), steps);
        report = report with { Proof = proof with { AllValues = proof.IsStrict } };
        if (proof.IsStrict)
        {
            return report.Concluding(
                Conclusion.Identifiable,
                proof.Basis == Basis.ConditionsAB
                    ? "Conditions A, B and C fix the proportions and item parameters of all patterns."
                    : "Q meets the conditions that are necessary and sufficient for DINA and DINO with all patterns."
            );
        }

        if (!proof.Exists)
        {
            return report.Concluding(Conclusion.Undetermined, GenericSupport.Shortfall(report, whole, test.Booklets));
        }

        var generic =
            $"{proof.Name} fix the proportions and item parameters of all patterns for almost all their values.";
        return Exchange(test) is var (attribute, witness)
            ? report.Concluding(
                Conclusion.Generic,
                $"{generic} Patterns that differ in {test.Q.AttributeNames[attribute]} can trade their values.",
                witness
            )
            : report.Concluding(Conclusion.Generic, generic);
    }

    // If k never comes without a companion m, nothing says which way k points among those who lack m; and if m never
    // comes without k, nothing says which of the two is which.
    private static (int Attribute, ValueList<SlamModel> Witness)? Exchange(TestStructure test)
    {
        var q = test.Q;
        foreach (var k in test.Attributes.Where(k => q.ItemsOfAttribute[k].All(test.HasAllEffects)))
        {
            var companions = q.ItemsOfAttribute[k].Select(j => q.Rows[j]).Aggregate((a, b) => a.Intersect(b)).Flip(k);
            foreach (var m in companions.Attributes)
            {
                var mutual = q.ItemsOfAttribute[m].Length == q.ItemsOfAttribute[k].Length;
                if (mutual || test.Measurement.Monotonicity != Monotonicity.Full)
                {
                    var shown = Shown(test, [k, m], othersPresent: true);
                    var traded = shown.Select(p =>
                        mutual ? p.With(k, p.Has(m)).With(m, p.Has(k))
                        : p.Has(m) ? p
                        : p.Flip(k)
                    );
                    return RivalWitness.Of(test, shown, [.. traded]) is { } witness ? (k, witness) : null;
                }
            }
        }

        return null;
    }
}
