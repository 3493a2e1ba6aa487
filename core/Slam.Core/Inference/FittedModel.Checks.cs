namespace Slam.Core;

/// <summary>Why each kind of standard error would mislead, or empty.</summary>
internal sealed record Doubts(string OfItems, string OfShares);

/// <summary>The largest data whose standard errors, and whose tests of bias, a report does not leave to a diagnosis.</summary>
internal sealed record ReportLimits(int Items, int Persons, int BiasPersons, bool TakesLogs = true)
{
    /// <summary>Whether the rows can be checked at all, as independent persons.</summary>
    public bool TakesRows { get; init; } = true;
}

// How far the figures of a model of this kind can be trusted. The defaults suit a model of few parameters.
internal abstract partial class FittedModel
{
    public virtual ReportLimits Quick => new(40, 5000, 0, TakesLogs: false);

    /// <summary>Whether it may leave out patterns that exist, however many the answers.</summary>
    public virtual bool MayOmitPatterns(FitSettings settings) => false;

    /// <summary>Holds the fit against its rivals on what none of them saw: by default some of each person's answers.</summary>
    public virtual CrossValidation CrossValidate(
        Responses responses,
        Fit fit,
        int folds,
        BlockMap map,
        Action<FitProgress>? progress
    ) => CrossValidation.OfAnswers(responses, fit, folds, map, progress);

    /// <summary>What speaks against the standard errors.</summary>
    public virtual Doubts Doubt(Checks checks) => new("", "");

    /// <summary>What a bootstrap counts in the fit to a resample: by default the orders that pass their own test, unchallenged.</summary>
    public virtual Recurrence Recurring(Fit fit, Responses responses, BlockMap map)
    {
        var findings = PrerequisiteSupport.Judge(ProposedOrders(map), OrderTest.Of(fit, responses, map).Findings);
        var before = SupportedOrders
            .Of(fit with { Prerequisites = Reported<ValueList<PrerequisiteFinding>>.Of(findings) })
            .Pairs.ToLookup(order => order.After, order => order.Before);
        return new(
            [],
            [
                .. Enumerable
                    .Range(0, Q.AttributeCount)
                    .Select(k => AttributePattern.FromAttributes(Q.AttributeCount, before[k])),
            ]
        );
    }
}
