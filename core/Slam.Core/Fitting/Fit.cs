namespace Slam.Core;

/// <summary>The selected model, how well it fits, and how it was reached. Immutable; equal by content.</summary>
public sealed record Fit
{
    /// <summary>The settings that produced it.</summary>
    public required FitSettings Settings { get; init; }

    /// <summary>The selected patterns in order, their proportions and the item parameters.</summary>
    public required SlamModel Model { get; init; }

    /// <summary>For each item and group, whether the data determine its probability.</summary>
    public required ValueList<ValueList<bool>> Estimable { get; init; }

    /// <summary>The persons used: those with an answer and a positive weight.</summary>
    public required int Persons { get; init; }

    /// <summary>N in the information criteria: the sum of those persons' weights, or a survey's effective N.</summary>
    public required double SampleSize { get; init; }

    /// <summary>The survey design that the responses had; null without one.</summary>
    public SurveySummary? Survey { get; init; }

    /// <summary>The number of patterns that the method started from.</summary>
    public required int Candidates { get; init; }

    /// <summary>The candidates if screening proposed them; otherwise empty.</summary>
    public ValueList<AttributePattern> Screened { get; init; } = [];

    /// <summary>The natural logarithm of the size of the space that the candidates came from, as in EBIC.</summary>
    public required double LogSpaceSize { get; init; }

    /// <summary>The log-likelihood of exactly <see cref="Model"/>, or of the <see cref="Network"/> if there is one.</summary>
    public required double LogLikelihood { get; init; }

    /// <summary>The free proportions and the estimable item parameters.</summary>
    public required int ParameterCount { get; init; }

    /// <summary>Why the final estimation stopped.</summary>
    public required StopReason StopReason { get; init; }

    /// <summary>The solution path; empty if the method ran none.</summary>
    public ValueList<PathPoint> Path { get; init; } = [];

    /// <summary>What the method did, one sentence a stage.</summary>
    public ValueList<string> Route { get; init; } = [];

    /// <summary>How many of the starts reached the best value.</summary>
    public int StartsAtBest { get; init; } = 1;

    /// <summary>The rows of Q whose item models were chosen from the data. The bootstrap and cross-validation choose them again.</summary>
    public ValueList<int> ChosenItems { get; init; } = [];

    /// <summary>The rows of Q that kept the parameters of <see cref="FitSettings.Start"/>. They count as no parameters.</summary>
    public ValueList<int> HeldItems => [.. Enumerable.Range(0, Model.Q.ItemCount).Where(Model.Measurement.IsHeld)];

    /// <summary>Trouble met during estimation.</summary>
    public ValueList<Warning> Warnings { get; init; } = [];

    /// <summary>
    /// The network, if that is the population. <see cref="Model"/> then lists only its commonest patterns, with shares rescaled
    /// to sum to 1, while the log-likelihood and the criteria are the whole network's. A call that takes that
    /// list answers for the whole network, or refuses.
    /// </summary>
    public Reported<NetworkFit> Network { get; init; } =
        Reported<NetworkFit>.Not("the population is a list of patterns");

    /// <summary>How each skill was learned, if the fit follows learners over time. <see cref="Model"/> then lists no patterns.</summary>
    public Reported<TraceFit> Tracing { get; init; } =
        Reported<TraceFit>.Not("the fit does not follow learners over time");

    /// <summary>The orders among the attributes that the fit shows, the supported ones first. Those that follow from others are left out.</summary>
    public Reported<ValueList<PrerequisiteFinding>> Prerequisites { get; init; } =
        Reported<ValueList<PrerequisiteFinding>>.Not("this fit did not test its orders against the data");

    /// <summary>The rival explanations that the fit was held against; empty if its orders were not tested either.</summary>
    public ValueList<Challenge> Challenges { get; init; } = [];

    /// <summary>The mastery as the challenges left it; empty without them.</summary>
    internal ValueList<MasteryFinding> JudgedMastery { get; init; } = [];

    /// <summary>How Q was learned or revised, if it was. Every other figure takes that Q as known.</summary>
    public Reported<LearnedQ> LearnedQ { get; init; } = Reported<LearnedQ>.Not("Q was given");

    /// <summary>
    /// Each group's own population; empty if the responses had no groups. With several, <see cref="Model"/> and
    /// <see cref="Network"/> describe everybody together, while the log-likelihood and the criteria are the groups'.
    /// </summary>
    public ValueList<GroupFit> Groups { get; init; } = [];

    /// <summary>The occasions in order; empty unless there were several. The patterns and the mastery are then the last one's.</summary>
    public ValueList<string> Occasions => Fitted.OverOccasions?.Names ?? [];

    /// <summary>Each attribute's gain and loss from every occasion to the next, among all persons; empty without occasions.</summary>
    public ValueList<AttributeTransition> Transitions { get; init; } = [];

    /// <summary>For each item, the test of whether it behaves alike at all occasions; empty without occasions.</summary>
    public ValueList<Reported<ItemDrift>> Drift { get; init; } = [];

    /// <summary>The share of careless persons, if the fit has such a class. The model then describes the others.</summary>
    public double? CarelessShare => CarelessClass?.Share;

    /// <summary>Whether persons' probabilities are averaged over the uncertainty of the parameters.</summary>
    public bool IsAveraged => Draws.Count > 0;

    internal CarelessClass? CarelessClass { get; init; }

    /// <summary>Each group's draws of the parameters; empty if the estimates are taken as known.</summary>
    internal ValueList<ValueList<ParameterDraw>> Draws { get; init; } = [];

    /// <summary>The structural model and the items, whatever their kind.</summary>
    internal FittedModel Fitted => FittedModel.Of(Model, Network);

    /// <summary>The stage of the route that chose the kind of population from the data; null if the settings named it.</summary>
    internal string? PopulationChoice { get; init; }

    /// <summary>Whether stochastic EM gave the final estimates. A saved fit does not keep this.</summary>
    internal Derived<bool> IsSampled { get; init; }

    /// <summary>The items that the persons answered, with their weights; null if the fit did not record that.</summary>
    internal double? Answers { get; init; }

    /// <summary>The kind of population that was fitted.</summary>
    public PopulationKind Population => Fitted.Kind;

    /// <summary>Whether the final estimation converged.</summary>
    public bool Converged => StopReason == StopReason.Converged;

    /// <summary>Akaike's criterion.</summary>
    public double Aic => (-2 * LogLikelihood) + (2 * ParameterCount);

    /// <summary>Schwarz's criterion.</summary>
    public double Bic => (-2 * LogLikelihood) + (ParameterCount * Math.Log(SampleSize));

    /// <summary>The paper's extended BIC, which counts patterns, or a network's parameters and edges, but not item parameters.</summary>
    public double Ebic => (-2 * LogLikelihood) + Fitted.Penalty(this);

    /// <summary>The prerequisites that the selected patterns show; computed on each call.</summary>
    public Hierarchy Hierarchy =>
        Model.Patterns.Count == 0 ? Fitted.Reading : Model.Measurement.HierarchyOf(Model.Patterns);

    /// <summary>The prerequisites at a point of the path.</summary>
    public Hierarchy HierarchyAt(PathPoint point) => Model.Measurement.HierarchyOf(point.Patterns);

    /// <summary>The share of all persons who master each attribute, whether their pattern is listed or not.</summary>
    public ValueList<AttributeMastery> Mastery() => GroupReading.Mastery(this.Parts());

    /// <summary>Each attribute's share with its standard error, and whether it survived the challenges.</summary>
    public ValueList<MasteryFinding> MasteryFindings() =>
        JudgedMastery.Count > 0 ? JudgedMastery : this.Unchallenged("this fit was not held against any rival");

    /// <summary>The attributes that a pattern lacks, and whose prerequisites it has: the supported ones, and those of the settings.</summary>
    public ValueList<int> ReadyToLearn(AttributePattern pattern)
    {
        Require.InRange(pattern.Length, Model.Q.AttributeCount, Model.Q.AttributeCount);
        return SupportedOrders.WithAssumed(this).ReadyToLearn(pattern);
    }

    /// <summary>The model that this fit gives each item of another Q, by name; for a new item its commonest.</summary>
    public ValueList<ItemModel> ModelsFor(QMatrix q) => ValueList.Own(Refits.Models(this, q));

    /// <summary>This fit with more items, which nobody has answered yet. Each gets the parameters of a typical item of its attributes.</summary>
    /// <param name="q">The new items; those that the fit has are passed over. Attributes are matched by name.</param>
    /// <param name="model">Their model; by default the fit's commonest.</param>
    public Fit WithNewItems(QMatrix q, ItemModel? model = null) => Fitted.WithNewItems(this, q, model);

    /// <summary>A one-line summary.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"Fit: {Fitted.Summary}, log-likelihood {LogLikelihood:F2}")
        + (Fitted.WithoutCriteria.Length == 0 ? FormattableString.Invariant($", EBIC {Ebic:F2}") : "");
}
