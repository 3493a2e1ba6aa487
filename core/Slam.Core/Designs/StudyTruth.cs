namespace Slam.Core;

/// <summary>One simulated data set, with all that the measures of a study hold a fit against.</summary>
internal sealed class StudyTruth
{
    private readonly ValueList<AttributePattern> patterns;
    private readonly Lazy<double?> best;
    private readonly BlockMap map;

    public StudyTruth(Simulation drawn, BlockMap map)
    {
        (Measurement, Responses, List, this.map) = (drawn.Model.Measurement, drawn.Responses, drawn.Model, map);
        patterns = [.. drawn.Memberships.Select(l => drawn.Model.Patterns[l])];
        best = new(() => AccuracyOf(Classifier.From(drawn.Model)));
    }

    public StudyTruth(PopulationSimulation drawn, BlockMap map)
    {
        (Measurement, Responses, patterns, this.map) = (
            drawn.Items.Measurement,
            drawn.Persons.Responses,
            drawn.Persons.Patterns,
            map
        );
        Edges = drawn.Model.Match(model => model.Network.Edges, _ => []);
        best = new(() => drawn.Model.IsAvailable ? AccuracyOf(Classifier.FromNetwork(drawn.Model.Value)) : null);
    }

    public MeasurementModel Measurement { get; }

    public Responses Responses { get; }

    /// <summary>The true model, if it is a list.</summary>
    public SlamModel? List { get; }

    /// <summary>The true prerequisites. Those of a list are the strict orders that none of its patterns breaks, among the attributes that vary.</summary>
    public ValueList<Prerequisite> Edges => field ??= Unbroken(List!);

    /// <summary>The true model's own accuracy, if it is a list or a network.</summary>
    public double? BestAccuracy => best.Value;

    /// <summary>The share of the attributes that are right, among the persons with an answer.</summary>
    public double AccuracyOf(Classifier classifier)
    {
        var classified = classifier.Classify(Responses, map);
        double Wrong(int i) =>
            classified.PatternOf(i).Except(patterns[i]).Count + patterns[i].Except(classified.PatternOf(i)).Count;
        return 1
            - (
                Enumerable.Range(0, patterns.Count).Where(Responses.IsInformative).Average(Wrong)
                / Measurement.Q.AttributeCount
            );
    }

    private static ValueList<Prerequisite> Unbroken(SlamModel list)
    {
        var reading = list.Measurement.HierarchyOf(list.Patterns);
        return
        [
            .. from edge in reading.Edges
            from before in reading.Groups[edge.From]
            from after in reading.Groups[edge.To]
            where list.Patterns.Any(own => own.Has(after)) && !list.Patterns.All(own => own.Has(before))
            select new Prerequisite(before, after),
        ];
    }
}
