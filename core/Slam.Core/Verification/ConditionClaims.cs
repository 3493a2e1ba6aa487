using static Slam.Core.Definitions;
using static Slam.Core.Doubt;

namespace Slam.Core;

/// <summary>Each condition's verdict, rechecked from its item sets or from the patterns or attributes at fault.</summary>
/// <param name="test">The test without the items that nobody answered.</param>
/// <param name="set">The patterns; null where they are not listed.</param>
/// <param name="settings">What is allowed.</param>
internal sealed class ConditionClaims(MeasurementModel test, ValueList<AttributePattern>? set, FitSettings settings)
{
    private const int MostPatterns = 4096;

    private static readonly Doubt Exhaustive = Open("It is refuted by a search, which leaves nothing to check.");

    private QMatrix Q => test.Q;

    /// <summary>Whether the item sets prove A* and B*, or, if they may not alter Γ, A and B.</summary>
    public static bool? ProvesAB(
        MeasurementModel test,
        IEnumerable<AttributePattern>? set,
        Certificate sets,
        bool altered
    ) =>
        !altered && sets.Alterations.Count > 0 ? false
        : CertificateVerifier.ProvesForAllPatterns(test, sets) ? true
        : set is null ? false
        : set.Count() > MostPatterns ? null
        : CertificateVerifier.ProvesGenericAB(test.Gamma(set), sets);

    /// <summary>Whether they prove the DINA conditions, and all items are DINA or all are DINO.</summary>
    public static bool ProvesDina(MeasurementModel test, Certificate sets) =>
        HasOneGate(test) && CertificateVerifier.ProvesDina(test.Q, sets);

    /// <summary>The same under the settings' hierarchy, which DINO reads backwards.</summary>
    public static bool ProvesDinaUnder(MeasurementModel test, FitSettings settings, Certificate sets) =>
        HasOneGate(test) && CertificateVerifier.ProvesDinaUnder(test.Q, OrderOf(test, settings), sets);

    public IEnumerable<Claim> Of(IdentifiabilityReport report)
    {
        ValueList<AttributePattern>? classes = set is null
            ? null
            : [.. set.DistinctBy(pattern => ClassOf(test, pattern))];
        (
            string Name,
            ConditionResult Result,
            Func<Certificate, bool?> Holds,
            Func<ConditionResult, Doubt?> Fails
        )[] conditions =
        [
            ("conditions-ab", report.ConditionsAB, sets => ProvesAB(test, set, sets, altered: false), Close),
            ("condition-c", report.ConditionC, _ => HasNoTwin(set, otherClass: false), Twin),
            ("generic-ab", report.GenericAB, sets => ProvesAB(test, set, sets, altered: true), Untouched),
            ("generic-q", report.GenericQ, sets => CertificateVerifier.ProvesGenericQ(Q, sets), Crowded),
            (
                "partial",
                report.Partial,
                sets =>
                    ProvesAB(test, classes, sets, altered: false) is var ab && ab == true
                        ? HasNoTwin(classes, otherClass: true)
                        : ab,
                OfClasses
            ),
            ("completeness", report.Completeness, sets => CertificateVerifier.ProvesComplete(Q, sets), Incomplete),
            ("dina-conditions", report.DinaConditions, sets => CertificateVerifier.ProvesDina(Q, sets), NotDina),
            (
                "hierarchy-conditions",
                report.HierarchyConditions,
                sets => ProvesDinaUnder(test, settings, sets),
                NotUnder
            ),
        ];
        return conditions
            .Where(condition => condition.Result.Verdict != Verdict.Unknown)
            .Select(condition =>
                Claim.Of(
                    condition.Name,
                    condition.Result.Holds ? "It holds, as stated." : "It fails, as stated.",
                    [
                        condition.Result.Holds
                            ? Unless(
                                condition.Holds(condition.Result.Certificate),
                                "It is said to hold, which is not proved."
                            )
                        : condition.Result.Certificate != Certificate.Empty
                        && condition.Holds(condition.Result.Certificate) == true
                            ? Unless(false, "It is said to fail, but its item sets prove it.")
                        : condition.Fails(condition.Result),
                    ]
                )
            );
    }

    private static bool HasOneGate(MeasurementModel test) =>
        Range(test.Q.ItemCount).All(j => test.GroupCount(j) <= 2)
        && Range(test.Q.ItemCount).Where(j => Merges(test, j)).DistinctBy(j => test.Models[j]).Count() <= 1;

    private static Prerequisites OrderOf(MeasurementModel test, FitSettings settings)
    {
        var isDual = Range(test.Q.ItemCount).Any(j => Merges(test, j) && test.Models[j] == ItemModel.Dino);
        return Prerequisites.From(
            test.Q.AttributeCount,
            settings.Prerequisites.Select(edge => isDual ? new(edge.After, edge.Before) : edge)
        );
    }

    // Any item of an attribute's own serves as well as another.
    private Doubt? NotUnder(ConditionResult result)
    {
        var order = OrderOf(test, settings);
        int Own(int k) =>
            Q.ItemsRequiring(k)
                .FirstOrDefault(
                    j =>
                        order
                            .WithPrerequisites(AttributePattern.FromAttributes(Q.AttributeCount, [k]))
                            .Covers(Q.Rows[j]),
                    -1
                );
        return Unless(
            HasOneGate(test) && !ProvesDinaUnder(test, settings, new([.. Range(Q.AttributeCount).Select(Own)], [], [])),
            "Q meets the conditions, or they do not apply."
        );
    }

    private Certificate? Identity()
    {
        int[] block =
        [
            .. Range(Q.AttributeCount).Select(k => Q.ItemsRequiring(k).FirstOrDefault(j => Q.Rows[j].Count == 1, -1)),
        ];
        return block.Contains(-1) ? null : new([.. block], [], []);
    }

    private Doubt? Incomplete(ConditionResult result) =>
        Unless(Identity() is null, "Q contains the identity.")
        ?? Unless(
            result.Attributes.All(k => Q.ItemsRequiring(k).All(j => Q.Rows[j].Count > 1)),
            "An attribute that is said to lack an item of its own has one."
        );

    private Doubt? NotDina(ConditionResult result) =>
        Identity() is not { } block ? Incomplete(result)
        : CertificateVerifier.ProvesDina(Q, block) ? Unless(false, "Q meets the conditions.")
        : Unless(
            result.Attributes.All(k => Q.ItemsRequiring(k).Count < 3)
                || (
                    result.Attributes is [var a, var b]
                    && a != b
                    && Q.ItemsRequiring(a).Except(block.S1).SequenceEqual(Q.ItemsRequiring(b).Except(block.S1))
                ),
            "The attributes at fault meet the conditions."
        );

    private bool? HasNoTwin(ValueList<AttributePattern>? patterns, bool otherClass) =>
        Identity() is not null ? true
        : patterns is null ? false
        : new Labellings(test, patterns, settings).HasNoTwin(byColumn: true, otherClass);

    private bool IsListed(AttributePattern pattern) => set?.Contains(pattern) == true;

    private bool IsOfListedClass(AttributePattern pattern) =>
        set?.Select(member => ClassOf(test, member)).Contains(ClassOf(test, pattern)) == true;

    private int Distance(AttributePattern a, AttributePattern b) =>
        ColumnOf(test, a).Zip(ColumnOf(test, b)).Count(entry => entry.First != entry.Second);

    private static Doubt? ByPair(ConditionResult result, Func<AttributePattern, AttributePattern, bool> refutes) =>
        result.Patterns is [var a, var b]
            ? Unless(a != b && refutes(a, b), "The two patterns do not refute it.")
            : Exhaustive;

    // A pair needs an item in each of S1, S2 and the rest, or two in each of S1 and S2.
    private Doubt? Close(ConditionResult result) =>
        ByPair(result, (a, b) => IsListed(a) && IsListed(b) && Distance(a, b) < 3);

    private Doubt? Twin(ConditionResult result) =>
        ByPair(result, (a, b) => IsListed(a) && !IsListed(b) && IsAllowed(settings, [b]) && Distance(a, b) == 0)
            is var doubt
        && doubt == Exhaustive
            ? Unless(!HasNoTwin(set, otherClass: false), "No pattern outside the set shares a column with one inside.")
            : doubt;

    private Doubt? OfClasses(ConditionResult result) =>
        ByPair(result, (a, b) =>
            IsOfListedClass(a)
            && ClassOf(test, a) != ClassOf(test, b)
            && (IsOfListedClass(b) ? Distance(a, b) < 3 : IsAllowed(settings, [b]) && Distance(a, b) == 0)
        );

    // Altering cannot part two patterns on an item that requires none of the attributes in which they differ.
    private Doubt? Untouched(ConditionResult result) =>
        result.Patterns is [var a, var b]
        && a != b
        && IsListed(a)
        && IsListed(b)
        && Q.Rows.Count(row => row.Intersect(a) != row.Intersect(b)) < (Distance(a, b) == 0 ? 4 : 3)
            ? null
        : set?.Count == Math.Pow(2, Q.AttributeCount) && Crowded(result) is null ? null
        : Exhaustive;

    // Each attribute needs three items, and m attributes need 2m between them.
    private Doubt? Crowded(ConditionResult result) =>
        result.Attributes.Count == 0
            ? Exhaustive
            : Unless(
                result.Attributes.All(k => Q.ItemsRequiring(k).Count < 3)
                    || result.Attributes.SelectMany(Q.ItemsRequiring).Distinct().Count()
                        < 2 * result.Attributes.Distinct().Count(),
                "The attributes at fault have enough items."
            );
}
