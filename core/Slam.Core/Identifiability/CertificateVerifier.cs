namespace Slam.Core;

/// <summary>
/// Checks certificates straight from the paper's definitions. It shares no code with the searches, so trusting a
/// verdict takes reading only this file. A malformed certificate is rejected, not thrown at.
/// </summary>
public static class CertificateVerifier
{
    /// <summary>Whether the certificate proves conditions A and B for the patterns of Γ.</summary>
    public static bool ProvesAB(GammaMatrix gamma, Certificate certificate) =>
        certificate.Alterations.Count == 0 && ProvesGenericAB(gamma, certificate);

    /// <summary>Whether it proves conditions A* and B*.</summary>
    public static bool ProvesGenericAB(GammaMatrix gamma, Certificate certificate)
    {
        var (s1, s2, rest) = (certificate.S1, certificate.S2, Rest(gamma.Q, certificate));
        var altered = certificate.Alterations.ToLookup(entry => entry.Item);
        bool Entry(int j, int l) =>
            gamma.IsCapable(j, l)
            || altered[j].Any(entry => gamma.Patterns[l].Covers(entry.Has) && !gamma.Patterns[l].Overlaps(entry.Lacks));
        bool AtLeast(IEnumerable<int> items, int a, int b) => items.All(j => Entry(j, a) || !Entry(j, b));

        var patterns = Enumerable.Range(0, gamma.Patterns.Count);
        return IsWellFormed(gamma.Q, certificate)
            && patterns.All(a =>
                patterns.All(b =>
                    a == b
                    || (
                        AtLeast(s1, a, b) == AtLeast(s2, a, b)
                        && !(AtLeast(s1, a, b) && AtLeast(s1, b, a))
                        && (!AtLeast(s1, a, b) || rest.Any(j => gamma.IsCapable(j, a) != gamma.IsCapable(j, b)))
                    )
                )
            );
    }

    /// <summary>
    /// Whether it proves A* and B* for all 2^K patterns, and so A and B if nothing is altered, in the form that needs
    /// no listing: the k-th items of S1 and S2 ask for attribute k alone, and so does an item of the rest.
    /// </summary>
    public static bool ProvesForAllPatterns(MeasurementModel measurement, Certificate certificate)
    {
        var q = measurement.Q;
        var altered = certificate.Alterations.ToLookup(entry => entry.Item);
        bool AsksOnlyFor(int j, int k) =>
            altered[j].ToArray() switch
            {
                [] => q.RequiredBy(j).SequenceEqual([k]),
                [var entry] => entry.Has.Attributes.SequenceEqual([k])
                    && entry.Lacks.Count == 0
                    && measurement.Models[j].Gate == Gate.Conjunctive,
                _ => false,
            };

        var rest = Rest(q, certificate).ToHashSet();
        return IsWellFormed(q, certificate)
            && IsDiagonal(q, certificate.S1, AsksOnlyFor)
            && IsDiagonal(q, certificate.S2, AsksOnlyFor)
            && Attributes(q).All(k => q.ItemsRequiring(k).Any(j => rest.Contains(j) && AsksOnlyFor(j, k)));
    }

    /// <summary>Whether it proves conditions A** and B**.</summary>
    public static bool ProvesGenericQ(QMatrix q, Certificate certificate) =>
        IsWellFormed(q, certificate)
        && IsDiagonal(q, certificate.S1, (j, k) => q.Rows[j].Has(k))
        && IsDiagonal(q, certificate.S2, (j, k) => q.Rows[j].Has(k))
        && Rest(q, certificate).SelectMany(q.RequiredBy).Distinct().Count() == q.AttributeCount;

    /// <summary>Whether its S1 is an identity block of Q.</summary>
    public static bool ProvesComplete(QMatrix q, Certificate certificate) =>
        IsWellFormed(q, certificate) && IsDiagonal(q, certificate.S1, (j, k) => q.RequiredBy(j).SequenceEqual([k]));

    /// <summary>Whether it proves the conditions for DINA with all patterns.</summary>
    public static bool ProvesDina(QMatrix q, Certificate certificate) =>
        ProvesComplete(q, certificate)
        && Attributes(q).All(k => q.ItemsRequiring(k).Count >= 3)
        && Attributes(q).DistinctBy(k => ValueList.From(q.ItemsRequiring(k).Except(certificate.S1))).Count()
            == q.AttributeCount;

    /// <summary>Whether it proves the conditions for DINA with all the patterns of a hierarchy.</summary>
    public static bool ProvesDinaUnder(QMatrix q, Prerequisites hierarchy, Certificate certificate)
    {
        AttributePattern[] needs =
        [
            .. Attributes(q)
                .Select(k => hierarchy.WithPrerequisites(AttributePattern.FromAttributes(q.AttributeCount, [k]))),
        ];
        AttributePattern[] dense = [.. q.Rows.Select(hierarchy.WithPrerequisites)];
        bool Precedes(int k, int other) => k != other && needs[other].Has(k);
        bool IsFirst(int k) => needs[k].Count == 1;
        bool IsLast(int k) => !Attributes(q).Any(other => Precedes(k, other));
        int Items(int k) => q.ItemsRequiring(k).Count(j => !q.RequiredBy(j).Any(other => Precedes(k, other)));
        ValueList<int> Column(int k) =>
            [.. Enumerable.Range(0, q.ItemCount).Where(j => dense[j].Has(k) && j != certificate.S1[k])];
        return IsWellFormed(q, certificate)
            && IsDiagonal(q, certificate.S1, (j, k) => dense[j] == needs[k])
            && Attributes(q)
                .All(k =>
                    Items(k)
                    >= (
                        IsFirst(k) && IsLast(k) ? 3
                        : IsFirst(k) || IsLast(k) ? 2
                        : 1
                    )
                )
            && Attributes(q).Where(IsFirst).DistinctBy(Column).Count() == Attributes(q).Count(IsFirst);
    }

    private static bool IsWellFormed(QMatrix q, Certificate certificate)
    {
        HashSet<int> used = [];
        return certificate.S1.Concat(certificate.S2).All(j => j >= 0 && j < q.ItemCount && used.Add(j))
            && certificate.Alterations.All(entry =>
                used.Contains(entry.Item)
                && entry.Has.Length == q.AttributeCount
                && entry.Lacks.Length == q.AttributeCount
                && q.Rows[entry.Item].Covers(entry.Has.Union(entry.Lacks))
            );
    }

    private static bool IsDiagonal(QMatrix q, ValueList<int> items, Func<int, int, bool> serves) =>
        items.Count == q.AttributeCount && Attributes(q).All(k => serves(items[k], k));

    private static IEnumerable<int> Attributes(QMatrix q) => Enumerable.Range(0, q.AttributeCount);

    private static int[] Rest(QMatrix q, Certificate certificate) =>
        [.. Enumerable.Range(0, q.ItemCount).Except(certificate.S1).Except(certificate.S2)];
}
