namespace Slam.Core;

/// <summary>Why each kind of standard error would mislead, or empty; and the accuracy that stands.</summary>
internal sealed record Doubts(string OfItems, string OfShares, Func<ClassificationAccuracy> Accuracy);

/// <summary>The largest data whose standard errors, and whose tests of bias, a report does not leave to a diagnosis.</summary>
internal sealed record ReportLimits(int Items, int Persons, int BiasPersons, bool TakesLogs = true);

// How far the figures of a model of this kind can be trusted. The defaults suit a model of few parameters.
internal abstract partial class FittedModel
{
    // Answers to an item that need no correction. An attribute without an item of its own needs five times as many.
    private const double Plenty = 900;

    public virtual ReportLimits Quick => new(40, 5000, 0, TakesLogs: false);

    /// <summary>How many refits are to show by how much the fit overstates its accuracy; 0 if it does not.</summary>
    public virtual Reported<int> Refits(Checks checks)
    {
        var (plenty, groups) = ((Items.Measurement.HiddenAttributes().Count > 0 ? 5 : 1) * Plenty, checks.Sums.Length);

        // An answer costs a whole fit some 750 multiplications, and the sampler runs a thousand chains even for fewer persons.
        var cost = 750 * Math.Max(checks.SampleSize, 1000) * Q.ItemCount;
        var affordable = checks.Effort.Times(Effort.Refits, cost);
        var obstacle =
            groups > 1 ? $"with so few answers in each group {Noun} overstates its own accuracy"
            : !checks.Effort.Affords(Effort.OneRefit, cost)
                ? "with so few answers to an item a fit overstates its own accuracy, and the data are too large to find by how much"
            : checks.Effort.Unless(affordable >= 1);
        return checks.AnswersAnItem >= plenty * Math.Max(1, groups / 2.0) ? Reported<int>.Of(0)
            : obstacle is null
                ? Reported<int>.Of((int)Math.Clamp(Math.Min(1000 / checks.SampleSize, 2 * affordable), 1, 4))
            : Reported<int>.Not(obstacle);
    }

    /// <summary>What else speaks against the figures.</summary>
    public virtual Doubts Doubt(Checks checks) => new("", "", () => checks.Corrected);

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
