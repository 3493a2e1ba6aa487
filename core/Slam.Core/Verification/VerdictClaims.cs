using static Slam.Core.Definitions;
using static Slam.Core.Doubt;

namespace Slam.Core;

/// <summary>What the identifiability report of a list of patterns states. Its sentences are not read.</summary>
internal sealed class VerdictClaims
{
    public const string NotFixed = "The certificate does not fix the proportions and item parameters.";
    public const string Unordered = "Without an order among the probabilities, labels can trade places.";

    private readonly Fit fit;
    private readonly IdentifiabilityReport report;
    private readonly Responses? responses;
    private readonly DesignClaim design;
    private readonly MeasurementModel test;
    private readonly ValueList<AttributePattern> set;

    public VerdictClaims(Fit fit, IdentifiabilityReport report, Responses? responses)
    {
        (this.fit, this.report, this.responses, set) = (fit, report, responses, [.. fit.Model.Patterns.Order()]);
        design = new(fit.Model.Measurement, report, responses);
        test = design.Test;
    }

    private bool IsOrdered => test.Monotonicity != Monotonicity.None;

    private bool IsEverything => set.Count == Math.Pow(2, test.Q.AttributeCount);

    public static string Statement(IdentifiabilityReport report) =>
        report.Conclusion == Conclusion.Undetermined
            ? "No conclusion is claimed."
            : "The conclusion is proved for the stated design.";

    public IEnumerable<Claim> All()
    {
        yield return Claim.Of("identifiability", Statement(report), Conclusions());
        var gamma = test.Gamma(set);
        yield return design.Given(items =>
            Range(set.Count).DistinctBy(l => ValueList.From(items.Select(j => gamma.IsCapable(j, l)))).Count()
            == set.Count
        );
        yield return Claim.Of("classes", "The patterns have these classes and twins.", Classes());
        if (report.Local.IsAvailable)
        {
            var found = responses is null ? null : LocalRank.Of(fit.Model, Booklets.Of(fit.Model.Q, responses));
            yield return Claim.Of(
                "local-rank",
                "The Jacobian has this rank.",
                [found is null ? NoResponses : Unless(found == report.Local, $"The Jacobian's rank is {found}.")]
            );
        }

        foreach (var claim in new ConditionClaims(test, set, fit.Settings).Of(report))
        {
            yield return claim;
        }
    }

    private IEnumerable<Doubt?> Conclusions()
    {
        var (conclusion, labels) = (report.Conclusion, new Labellings(test, set, fit.Settings));
        var allValues = conclusion == Conclusion.Identifiable || report.Proof.AllValues;
        if (design.ClaimsFixed)
        {
            yield return Unless(IsFixed(allValues), NotFixed);
        }

        // The conditions under a hierarchy speak of every distribution within it, and so leave no rival or twin to look for.
        var isExact = report.Proof.Basis == Basis.HierarchyConditions;
        if (!isExact && conclusion is Conclusion.Identifiable or Conclusion.Generic or Conclusion.UpToClasses)
        {
            yield return Unless(IsOrdered, Unordered);
            yield return Unless(
                labels.HasNoRival(generic: !allValues),
                "Another set of classes can carry the same parameters."
            );
        }

        if (!isExact && conclusion is Conclusion.Identifiable or Conclusion.Generic)
        {
            yield return Unless(
                labels.HasNoTwin(byColumn: false, otherClass: false),
                "A pattern outside the set answers like one inside."
            );
        }

        if (
            report.Witness.Count > 0
            || conclusion is not (Conclusion.Identifiable or Conclusion.Generic or Conclusion.Undetermined)
        )
        {
            foreach (var doubt in Witness())
            {
                yield return doubt;
            }
        }

        foreach (var rival in report.Rivals)
        {
            yield return Unless(IsRival(rival), "A listed rival is none.");
        }

        // Fits that were saved without a proof named their first rival alone.
        if (conclusion == Conclusion.UpToLabels && report.Proof.Exists)
        {
            int[] pinned =
            [
                .. Range(test.Q.AttributeCount)
                    .Where(k => !test.Q.ItemsRequiring(k).All(j => Merges(test, j)))
                    .Except(report.Rivals.SelectMany(rival => rival.Attributes).Concat(report.Unsettled)),
            ];
            yield return Unless(
                pinned.Length == 0 ? true
                    : IsOrdered ? labels.HasNoRival(generic: true, pinned)
                    : false,
                "A rival changes an attribute that none is said to change."
            );
        }
    }

    // Fits that were saved without a proof rest on one of their conditions.
    private bool? IsFixed(bool allValues)
    {
        Proof[] proofs = report.Proof.Exists
            ? [report.Proof]
            :
            [
                new(Basis.ConditionsAB, report.ConditionsAB.Certificate),
                new(Basis.DinaConditions, report.DinaConditions.Certificate),
                new(Basis.GenericQ, report.GenericQ.Certificate),
                new(Basis.GenericAB, report.GenericAB.Certificate),
            ];
        return proofs
            .Where(proof => proof.IsStrict || !allValues)
            .Aggregate((bool?)false, (any, proof) => any == true ? any : any | Proves(proof));
    }

    private bool? Proves(Proof proof)
    {
        var (within, sets) = (Within(test, proof), proof.Certificate);
        var items = Range(test.Q.ItemCount);
        return proof.Basis switch
        {
            Basis.ConditionsAB => ConditionClaims.ProvesAB(within, set, sets, altered: false),
            Basis.DinaConditions => IsEverything && IsOrdered && ConditionClaims.ProvesDina(within, sets),
            Basis.HierarchyConditions => IsWholeHierarchy()
                && IsOrdered
                && ConditionClaims.ProvesDinaUnder(within, fit.Settings, sets),

            // The generic proofs move Θ to values that these items' models must allow.
            Basis.GenericQ => CertificateVerifier.ProvesGenericQ(Only(within, j => !Merges(within, j)).Q, sets),
            _ => ConditionClaims.ProvesAB(within, set, sets, altered: true) is var holds && holds == false ? false
            : sets.Alterations.All(entry =>
                items.Contains(entry.Item) && within.GroupCount(entry.Item) > 2 && !IsAdditive(within, entry.Item)
            )
                ? holds
            : false,
        };
    }

    // Single changes lead from any pattern of a hierarchy to any other.
    private bool IsWholeHierarchy()
    {
        var (order, members) = (Prerequisites.From(test.Q.AttributeCount, fit.Settings.Prerequisites), set.ToHashSet());
        return set.All(pattern =>
            order.Allows(pattern)
            && Range(pattern.Length).Select(pattern.Flip).All(next => members.Contains(next) || !order.Allows(next))
        );
    }

    private IEnumerable<Doubt?> Witness()
    {
        yield return Unless(
            report.Witness.Count == 2 && report.Conclusion != Conclusion.Identifiable,
            "The witness does not suit the conclusion."
        );
        var (own, other, answered, booklets) = (report.Witness[0], report.Witness[1], design.Answered, design.Booklets);
        foreach (var side in report.Witness)
        {
            yield return Unless(
                side.Measurement == fit.Model.Measurement
                    && side.Proportions.All(share => share > 0)
                    && IsAllowed(fit.Settings, side.Patterns)
                    && answered.All(j =>
                        Obeys(test, j, side.Items.Probabilities(j), strictly: IsOrdered || side == own)
                    ),
                "A side of the witness is no model of this test."
            );
        }

        yield return !own.Patterns.Order().SequenceEqual(set) && IsEverything && test.Q.AttributeCount > 10
            ? Open("The witness lists only the patterns involved.")
            : Unless(
                own.Patterns.Order().SequenceEqual(set) && other.Patterns.Count <= set.Count,
                "The witness is about other patterns."
            );
        HashSet<(AttributePattern, double, ValueList<double>)> Labelled(SlamModel side) =>
            [
                .. side.Patterns.Select(
                    (p, l) =>
                        (
                            p,
                            Math.Round(side.Proportions[l], 12),
                            ValueList.From(answered.Select(j => Math.Round(side.Items.Probability(j, p), 12)))
                        )
                ),
            ];
        yield return Unless(!Labelled(own).SetEquals(Labelled(other)), "The two sides of the witness are one model.");
        yield return Unless(
            report.Conclusion switch
            {
                Conclusion.UpToLabels => !IsOrdered || !SameClasses(own.Patterns, other.Patterns),
                Conclusion.UpToClasses => report.Confounded.Count > 0 && SameClasses(own.Patterns, other.Patterns),
                _ => true,
            },
            "The witness shows another conclusion."
        );
        var same = new SameDistribution(own, other);
        if (same.On(answered) is not true and var isSame)
        {
            var hasGaps =
                fit.Answers > 0
                && fit.Answers < 0.999999 * fit.SampleSize * answered.Count(row => own.Q.Steps.StepOf(row) == 1);
            yield return booklets is null
            && (hasGaps || fit.Warnings.Any(warning => warning.Code == UnlinkedAttributes.Code))
                ? NoResponses
                : Unless(
                    booklets?.Aggregate((bool?)true, (all, booklet) => all == true ? same.On(booklet) : all)
                        ?? (booklets is null ? isSame : null),
                    "The two sides of the witness give different answers."
                );
        }
    }

    private bool SameClasses(IEnumerable<AttributePattern> first, IEnumerable<AttributePattern> second) =>
        first.Select(p => ClassOf(test, p)).ToHashSet().SetEquals(second.Select(p => ClassOf(test, p)));

    private bool IsRival(Rival rival)
    {
        var pairs = set.Zip(rival.Patterns);
        bool Carries(int j) =>
            rival.Items.FirstOrDefault(entry => entry.Item == j) is { } values
                ? Obeys(test, j, values.Own, strictly: true)
                    && Obeys(test, j, values.Other, strictly: IsOrdered)
                    && pairs.All(p => values.Own[test.GroupOf(j, p.First)] == values.Other[test.GroupOf(j, p.Second)])
                : pairs.All(p => test.GroupOf(j, p.First) == test.GroupOf(j, p.Second));
        return rival.Patterns.Count == set.Count
            && rival.Patterns.Distinct().Count() == set.Count
            && IsAllowed(fit.Settings, rival.Patterns)
            && rival.Attributes.Count > 0
            && rival.Attributes.SequenceEqual(
                Range(test.Q.AttributeCount).Where(k => pairs.Any(p => p.First.Has(k) != p.Second.Has(k)))
            )
            && rival.Attributes.SelectMany(test.Q.ItemsRequiring).Distinct().All(Carries)
            && (!IsOrdered || !SameClasses(set, rival.Patterns));
    }

    private IEnumerable<Doubt?> Classes()
    {
        if (!report.Classes.IsZero)
        {
            yield return UnlessNear(
                (double)report.Classes,
                set.DistinctBy(p => ClassOf(test, p)).Count(),
                0,
                "The number of classes"
            );
        }

        yield return Unless(
            report.Confounded.All(pair =>
                pair is [var a, var b]
                && a != b
                && set.Contains(a)
                && IsAllowed(fit.Settings, pair)
                && ClassOf(test, a) == ClassOf(test, b)
            ),
            "Two patterns are called alike that are not, or one is ruled out."
        );
    }
}
