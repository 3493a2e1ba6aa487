namespace Slam.Core;

/// <summary>How the patterns are selected.</summary>
public enum SelectionMethod
{
    /// <summary>Pattern search, started from a solution path where that is affordable.</summary>
    Auto,

    /// <summary>The paper's Algorithm 1 over a path of λ, chosen by EBIC.</summary>
    Pem,

    /// <summary>The paper's Algorithm 2 over a path of Υ, chosen by EBIC.</summary>
    FpVem,

    /// <summary>The paper's baseline: plain EM, keeping the proportions above ρ.</summary>
    Threshold,

    /// <summary>No selection: maximum likelihood on all candidates.</summary>
    None,
}

/// <summary>How candidates are found when there are too many to list.</summary>
public enum ScreeningMethod
{
    /// <summary>
    /// Screen when there are more than 4,096 candidates, but never under <see cref="SelectionMethod.None"/>.
    /// </summary>
    Auto,

    /// <summary>Never screen.</summary>
    None,

    /// <summary>The paper's Algorithm 3.</summary>
    Gibbs,

    /// <summary>The paper's variational variant, which updates probabilities instead of drawing.</summary>
    Variational,
}

/// <summary>Everything that decides a fit besides the data and the test. The defaults are the paper's.</summary>
public sealed record FitSettings
{
    /// <summary>The default settings.</summary>
    public static FitSettings Default { get; } = new();

    /// <summary>How the patterns are selected.</summary>
    public SelectionMethod Method
    {
        get;
        init => field = Require.Defined(value, nameof(Method));
    }

    /// <summary>
    /// The path's values in order: λ &lt; 0 for PEM, 0 &lt; Υ ≤ 1 for FP-VEM, either kind for automatic selection.
    /// Empty means the grid of the paper's simulations.
    /// </summary>
    public ValueList<double> Grid { get; init; } = [];

    /// <summary>Whether and how to screen.</summary>
    public ScreeningMethod Screening
    {
        get;
        init => field = Require.Defined(value, nameof(Screening));
    }

    /// <summary>M: also keep the screened patterns of every M-th iteration. 0 keeps only the last.</summary>
    public int Explore
    {
        get;
        init => field = Require.InRange(value, 0, int.MaxValue, nameof(Explore));
    }

    /// <summary>The only patterns that may be selected. Empty allows all.</summary>
    public ValueList<AttributePattern> AllowedPatterns { get; init; } = [];

    /// <summary>Prerequisites that every selected pattern must respect.</summary>
    public ValueList<Prerequisite> Prerequisites { get; init; } = [];

    /// <summary>β, FP-VEM's Dirichlet parameter; positive.</summary>
    public double Beta
    {
        get;
        init => field = ShareRule.CheckedMass(value, nameof(Beta));
    } = 0.01;

    /// <summary>c, the least class potential in PEM; positive.</summary>
    public double Floor
    {
        get;
        init => field = ShareRule.CheckedMass(value, nameof(Floor));
    } = 0.01;

    /// <summary>
    /// ρ × N: a pattern is selected when more persons than this are expected in it. ρ = 1/(2N) is 0.5.
    /// </summary>
    public double ThresholdPersons
    {
        get;
        init => field = Require.Number(value, value >= 0, "at least 0", nameof(ThresholdPersons));
    } = 0.5;

    /// <summary>γ of EBIC, from 0 to 1.</summary>
    public double Gamma
    {
        get;
        init => field = Require.Number(value, value is >= 0 and <= 1, "from 0 to 1", nameof(Gamma));
    } = 1;

    /// <summary>When each run of an estimator stops.</summary>
    public StoppingRule Stopping { get; init; } = StoppingRule.Default;

    /// <summary>How many starts to try: the standard one, then seeded random ones.</summary>
    public int Starts
    {
        get;
        init => field = Require.InRange(value, 1, 10_000, nameof(Starts));
    } = 1;

    /// <summary>The seed of screening, search and random starts.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The population that <c>PopulationSelection.Fit</c> fits. A setting that only a list has turns automatic choice into the list. <c>PatternSelection.Fit</c> always fits a list.</summary>
    public PopulationKind Population
    {
        get;
        init => field = Require.Defined(value, nameof(Population));
    }

    /// <summary>Whether the items also depend on the general ability, which needs a network.</summary>
    public bool GeneralAbility { get; init; }

    /// <summary>Whether a network learns parents for the attributes to which <see cref="Prerequisites"/> gives none.</summary>
    public bool LearnsEdges { get; init; } = true;

    /// <summary>The indices of the items that have their own parameters in each group of persons, in rising order.</summary>
    public ValueList<int> FreedItems
    {
        get;
        init =>
            field = [
                .. value.Select(item => Require.InRange(item, 0, int.MaxValue, nameof(FreedItems))).Distinct().Order(),
            ];
    } = [];

    /// <summary>The indices of the items that have their own parameters at each occasion, in rising order.</summary>
    public ValueList<int> DriftingItems
    {
        get;
        init =>
            field = [
                .. value
                    .Select(item => Require.InRange(item, 0, int.MaxValue, nameof(DriftingItems)))
                    .Distinct()
                    .Order(),
            ];
    } = [];

    /// <summary>The multiple of the usual work that optional steps may take, such as a path before the search or the refits that correct the accuracy; from 0.01 to 1,000.</summary>
    public double Effort
    {
        get;
        init => field = Require.Number(value, value is >= 0.01 and <= 1000, "from 0.01 to 1,000", nameof(Effort));
    } = 1;

    /// <summary>Whether the fit is held against rival explanations. Without that no prerequisite is supported, and no mastery settled.</summary>
    public bool RunsChallenges { get; init; } = true;

    /// <summary>Whether persons are scored as if the estimates were the truth. Otherwise the default method averages over their uncertainty.</summary>
    public bool PlugIn { get; init; }

    /// <summary>Whether <c>PopulationSelection.Fit</c> adds a class of persons whose answers do not depend on their attributes.</summary>
    public bool Careless { get; init; }

    /// <summary>Whether <c>PopulationSelection.Fit</c> follows learners through a log, in which skills are learned and forgotten: knowledge tracing.</summary>
    public bool OverTime { get; init; }

    /// <summary>
    /// An earlier fit to go on from, so that every attribute keeps its meaning. Items and attributes are matched by name. The
    /// settings of the result leave it out, or each fit would hold all those before it.
    /// </summary>
    public Fit? Start { get; init; }

    /// <summary>Whether the items of <see cref="Start"/> keep their parameters, so that only new items are estimated.</summary>
    public bool HoldItems { get; init; }

    /// <summary>The order among an item's probabilities where none is given: the paper's methods keep the paper's.</summary>
    internal Monotonicity UsualMonotonicity =>
        Start?.Model.Measurement.Monotonicity
        ?? (Method == SelectionMethod.Auto ? Monotonicity.Full : Monotonicity.Capable);

    /// <summary>Whether these settings ask for knowledge tracing, or go on from it.</summary>
    internal bool FollowsOrder => OverTime || Start?.Fitted.FollowsOrder == true;

    internal Effort Budget => new(Effort);

    /// <summary>Whether some setting has a meaning only for a list of patterns.</summary>
    internal bool AsksForList =>
        Method != SelectionMethod.Auto
        || Grid.Count > 0
        || Screening != ScreeningMethod.Auto
        || Explore > 0
        || AllowedPatterns.Count > 0;

    internal bool AsksForNetwork => Population == PopulationKind.Network || GeneralAbility;

    /// <summary>These settings with the population that the others imply, if they name none.</summary>
    internal FitSettings WithImpliedPopulation() =>
        Population != PopulationKind.Auto ? this
        : AsksForList ? WithPopulation(PopulationKind.Patterns)
        : GeneralAbility ? WithPopulation(PopulationKind.Network)
        : this;

    /// <summary>These settings with another population.</summary>
    public FitSettings WithPopulation(PopulationKind population) => this with { Population = population };

    /// <summary>These settings with items that do or do not depend on the general ability.</summary>
    public FitSettings WithGeneralAbility(bool generalAbility = true) => this with { GeneralAbility = generalAbility };

    /// <summary>These settings with a learned graph, or with the given prerequisites alone.</summary>
    public FitSettings WithLearnedEdges(bool learnsEdges) => this with { LearnsEdges = learnsEdges };

    /// <summary>These settings with other items freed by group.</summary>
    public FitSettings WithFreedItems(IEnumerable<int> items) => this with { FreedItems = ValueList.From(items) };

    /// <summary>These settings with other items freed by occasion.</summary>
    public FitSettings WithDriftingItems(IEnumerable<int> items) => this with { DriftingItems = ValueList.From(items) };

    /// <summary>These settings with another selection method.</summary>
    public FitSettings WithMethod(SelectionMethod method) => this with { Method = method };

    /// <summary>These settings with another grid.</summary>
    public FitSettings WithGrid(IEnumerable<double> grid) => this with { Grid = ValueList.From(grid) };

    /// <summary>These settings with another screening method.</summary>
    public FitSettings WithScreening(ScreeningMethod screening) => this with { Screening = screening };

    /// <summary>These settings with another exploration interval.</summary>
    public FitSettings WithExplore(int explore) => this with { Explore = explore };

    /// <summary>These settings with another list of allowed patterns.</summary>
    public FitSettings WithAllowedPatterns(IEnumerable<AttributePattern> patterns) =>
        this with
        {
            AllowedPatterns = ValueList.From(patterns),
        };

    /// <summary>These settings with other prerequisites.</summary>
    public FitSettings WithPrerequisites(IEnumerable<Prerequisite> prerequisites) =>
        this with
        {
            Prerequisites = ValueList.From(prerequisites),
        };

    /// <summary>These settings with another β.</summary>
    public FitSettings WithBeta(double beta) => this with { Beta = beta };

    /// <summary>These settings with another c.</summary>
    public FitSettings WithFloor(double floor) => this with { Floor = floor };

    /// <summary>These settings with another ρ × N.</summary>
    public FitSettings WithThresholdPersons(double persons) => this with { ThresholdPersons = persons };

    /// <summary>These settings with another γ.</summary>
    public FitSettings WithGamma(double gamma) => this with { Gamma = gamma };

    /// <summary>These settings with another stopping rule.</summary>
    public FitSettings WithStopping(StoppingRule stopping) => this with { Stopping = stopping };

    /// <summary>These settings with another number of starts.</summary>
    public FitSettings WithStarts(int starts) => this with { Starts = starts };

    /// <summary>These settings with or without the challenges.</summary>
    public FitSettings WithChallenges(bool runsChallenges) => this with { RunsChallenges = runsChallenges };

    /// <summary>These settings with another effort.</summary>
    public FitSettings WithEffort(double effort) => this with { Effort = effort };

    /// <summary>These settings with persons who are or are not scored as if the estimates were the truth.</summary>
    public FitSettings WithPlugIn(bool plugIn = true) => this with { PlugIn = plugIn };

    /// <summary>These settings with or without a class of careless persons.</summary>
    public FitSettings WithCareless(bool careless = true) => this with { Careless = careless };

    /// <summary>These settings with or without knowledge tracing.</summary>
    public FitSettings WithOverTime(bool overTime = true) => this with { OverTime = overTime };

    /// <summary>These settings with an earlier fit to go on from.</summary>
    public FitSettings WithStart(Fit? start) => this with { Start = start };

    /// <summary>These settings with the start's items held, or estimated again.</summary>
    public FitSettings WithHeldItems(bool holdItems = true) => this with { HoldItems = holdItems };

    /// <summary>These settings with another seed.</summary>
    public FitSettings WithSeed(long seed) => this with { Seed = seed };
}
