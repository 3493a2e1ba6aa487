namespace Slam.Core;

/// <summary>The paper's structural model: saturated over the selected patterns, each of which has a free share.</summary>
internal sealed class FittedList(SlamModel model) : FittedModel
{
    private const int PersonsAParameter = 3;

    public override string Name => "patterns";

    public override PopulationKind Kind => PopulationKind.Patterns;

    public override SlamModel Listed => model;

    public override string Noun => "a list of patterns";

    public override string Summary => $"{model.Patterns.Count} patterns";

    public override string WithoutRatioTest => "";

    public override double LeastGroupSize =>
        Math.Max(base.LeastGroupSize, PersonsAParameter * Math.Min(model.Patterns.Count - 1, 100));

    public override Hierarchy Reading => model.Measurement.HierarchyOf(model.Patterns);

    public override string Gaps =>
        model.Proportions.Count(share => share > 0) is var held && held < Math.Pow(2, Q.AttributeCount)
            ? $"the fit has {held} of the 2^{Q.AttributeCount}"
            : "";

    public override ReportLimits Quick => new(int.MaxValue, int.MaxValue, 20_000);

    // A seed gives the data that it gives under Simulation.Draw.
    public override NetworkSimulation Simulate(long first, int persons, RandomKey key, double missingRate = 0)
    {
        var drawn = Simulation.DrawFrom(first, model, persons, key, missingRate);
        return new(
            drawn.Responses,
            [.. drawn.Memberships.Select(l => model.Patterns[l])],
            ValueList.Own(new double[persons])
        );
    }

    /// <summary>Every share but the largest, which is one minus the others.</summary>
    public override StructuralParameters Parameters(double persons, bool isReference, BlockMap map)
    {
        var (shares, count) = (model.Proportions, 0);
        var largest = shares.IndexOf(shares.Max());
        Slope[][] slopes =
        [
            .. shares.Select(
                Slope[] (share, l) =>
                    l != largest && share >= ModelScore.LeastPersons / persons ? [new(count++, 1)] : []
            ),
        ];
        slopes[largest] = [.. Enumerable.Range(0, count).Select(other => new Slope(other, -1))];
        return StructuralParameters.From(model, count, slopes);
    }

    public override Fit Estimate(Responses responses, MeasurementModel test, FitSettings settings, BlockMap map) =>
        PatternSelection.Again(responses, test, settings, map);

    public override Fit Refit(Fit fit, Responses[] parts, BlockMap map) =>
        parts is [var all]
            ? fit with
            {
                Model = Refitted(all, map) with { Spread = model.Spread },
            }
            : GroupEstimation.From(fit, parts, map).RefitLists(fit);

    /// <summary>Each group pays for its own shares, and all pay once for naming the patterns.</summary>
    public override double Penalty(Fit fit)
    {
        var (ebic, count) = (new Ebic(fit.SampleSize, fit.LogSpaceSize, fit.Settings.Gamma), model.Patterns.Count);
        return ebic.Penalty(count) + ((fit.Parts().Count - 1) * count * ebic.LogSampleSize);
    }

    public override double? LogSpaceSize(Fit fit) => fit.LogSpaceSize;

    /// <summary>A small group's own shares would rule out patterns that it merely did not happen to hold.</summary>
    public override FittedModel Lending(FittedModel group, double part)
    {
        var shares = model.Proportions.Zip(group.Listed.Proportions, (all, own) => double.Lerp(all, own, part));
        return new FittedList(new(model.Items, model.Patterns, [.. shares]) { Spread = model.Spread });
    }

    public override IdentifiabilityReport Verdict(FitSettings settings, Responses? responses) =>
        EstimateCheck.Run(
            model,
            new(settings.AllowedPatterns, settings.Prerequisites),
            Booklets.Of(Q, responses),
            Identifiability.QuickSteps(model.Measurement)
        );

    // Among many more patterns, a short list that lacked some would have lost to a network.
    public override bool MayOmitPatterns(FitSettings settings) =>
        settings.Method != SelectionMethod.None && Gaps.Length > 0 && Q.AttributeCount <= 10;

    public override Doubts Doubt(Checks checks) => Soundness.Of(checks);

    public override Recurrence Recurring(Fit fit, Responses responses, BlockMap map) => Recurrence.Of(model.Patterns);

    private SlamModel Refitted(Responses responses, BlockMap map)
    {
        // EM never revives a share of zero, which a fit from the start would be free to use.
        var start = new SlamModel(
            model.Items,
            model.Patterns,
            [.. model.Proportions.Select(share => (0.9 * share) + (0.1 / model.Patterns.Count))]
        );
        var first = Estimator.Em.Init(Sample.From(responses), start, map);
        return Estimator.Em.Run(first, new() { Tolerance = 5e-5, MaxIterations = 300 }, map).State.Model;
    }
}
