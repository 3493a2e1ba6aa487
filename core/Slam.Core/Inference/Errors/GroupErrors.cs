namespace Slam.Core;

/// <summary>The standard errors of each group's figures, and of the differences between them.</summary>
internal sealed class GroupErrors
{
    private const int MostPairedGroups = 8;

    private readonly Checks checks;
    private readonly Fit fit;
    private readonly ValueList<AttributeMastery>[] mastery;

    public GroupErrors(Checks checks) =>
        (this.checks, fit, mastery) = (checks, checks.Fit, [.. checks.Fit.Groups.Select(group => group.Mastery())]);

    private IEnumerable<int> Groups => Enumerable.Range(0, fit.Groups.Count);

    public GroupDiagnosis With(ValueList<Reported<ItemBias>> bias)
    {
        var (largest, attributes) = (
            Groups.MaxBy(g => (fit.Groups[g].SampleSize, fit.Groups[g].ShareRight)),
            fit.Model.Q.AttributeCount
        );
        (int Attribute, int Group, int Reference)[] pairs =
        [
            .. from k in Enumerable.Range(0, attributes)
            from reference in fit.Groups.Count <= MostPairedGroups ? Groups : [largest]
            from g in Groups
            where fit.Groups.Count <= MostPairedGroups ? g > reference : g != reference
            where !fit.Groups[g].Unmeasured.Contains(k) && !fit.Groups[reference].Unmeasured.Contains(k)
            select (k, g, reference),
        ];
        return new(
            [.. Groups.Select(OfGroup)],
            [.. Groups.Select(g => ValueList.Own(checks.Map.Map(attributes, k => Error(k, (g, 1)))))],
            ValueList.Own(
                checks.Map.Map(pairs.Length, at =>
                    Difference(pairs[at].Attribute, pairs[at].Group, pairs[at].Reference)
                )
            ),
            bias
        );
    }

    private string Smallness(int g) =>
        fit.IsSmall(fit.Groups[g]) ? $"the group {fit.Groups[g].Name} has too few persons" : "";

    private StandardErrors OfGroup(int g) =>
        checks
            .Sound(g, [.. Groups.Select(other => other == g ? 1.0 : 0)], fit.Groups[g].Model)
            .Unless(j => fit.IsFreed(j) ? Smallness(g) : "", Smallness(g));

    private Reported<Slope[]> Slopes(int g, int k) =>
        new[]
        {
            checks.Parameters.Free.Excess,
            Smallness(g),
            checks.Doubts.OfShares,
            mastery[g][k].IsUndetermined ? "the test leaves this mastery undetermined" : "",
            Math.Min(mastery[g][k].Share, 1 - mastery[g][k].Share) * fit.Groups[g].SampleSize < 0.5
                ? "the mastery lies on its boundary"
                : "",
        }.FirstOrDefault(reason => reason.Length > 0)
            is { } obstacle
            ? Reported<Slope[]>.Not(obstacle)
            : checks.Parameters.Scores[g].Structure.OfMastery(k);

    // Of a signed sum of some groups' mastery.
    private Reported<double> Error(int k, params (int Group, int Sign)[] terms)
    {
        var slopes = Array.ConvertAll(terms, term => Slopes(term.Group, k));
        return slopes.FirstOrDefault(own => !own.IsAvailable) is { } absent
            ? Reported<double>.Not(absent.Reason)
            : checks.Plain.Information.OfShare(
                terms.SelectMany((term, at) => checks.Parameters.Placed(term.Group, slopes[at].Value, term.Sign))
            );
    }

    private MasteryDifference Difference(int k, int g, int reference)
    {
        var (difference, error) = (
            mastery[g][k].Share - mastery[reference][k].Share,
            Error(k, (g, 1), (reference, -1))
        );
        var contrasts = checks.Responses.ComplexSurvey?.Summary.DegreesOfFreedom ?? int.MaxValue;
        return new(k, g, reference, difference, error)
        {
            P = error.Select(value =>
                ChiSquare.RatioTail(Math.Pow(difference / Math.Max(value, 1e-12), 2), 1, contrasts)
            ),
        };
    }
}
