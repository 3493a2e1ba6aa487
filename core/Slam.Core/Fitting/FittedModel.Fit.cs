namespace Slam.Core;

// How a model of this kind is estimated again, and what a fit states of it. The defaults suit a model of few parameters.
internal abstract partial class FittedModel
{
    /// <summary>The setting that asks for this kind; a kind without one is never taken for another.</summary>
    public virtual PopulationKind Kind => PopulationKind.Auto;

    /// <summary>The Monte Carlo error of the fit's log-likelihood.</summary>
    public virtual double LogLikelihoodError => 0;

    /// <summary>Its kind in a sentence.</summary>
    public virtual string Noun => $"the model '{Name}'";

    /// <summary>The model in a few words, such as "12 patterns".</summary>
    public virtual string Summary => Noun;

    /// <summary>Why fits of this kind have no likelihood-ratio test; empty if they have.</summary>
    public virtual string WithoutRatioTest => $"no likelihood-ratio test is known for {Noun}";

    /// <summary>Why information criteria say nothing of such a fit; empty if they do.</summary>
    public virtual string WithoutCriteria => "";

    /// <summary>The N below which a group's own parameters are mostly noise.</summary>
    public virtual double LeastGroupSize => 30;

    /// <summary>The boxes and arrows that the model's own form shows, before any test.</summary>
    public virtual Hierarchy Reading =>
        new([.. Enumerable.Range(0, Q.AttributeCount).Select(k => ValueList.From([k]))], []);

    /// <summary>The model of a fit's or a group's public members.</summary>
    public static partial FittedModel Of(SlamModel listed, Reported<NetworkFit> network);

    public static partial FittedModel Of(OccasionModel model, LastOccasion stated);

    /// <summary>The whole model if it has occasions, for saving, verifying and simulating it.</summary>
    public virtual OccasionModel? OverOccasions => null;

    public static partial FittedModel Of(TraceFit traced);

    /// <summary>Fits this kind of model afresh, as to a resample or a fold. Its orders are not tested.</summary>
    public abstract Fit Estimate(Responses responses, MeasurementModel test, FitSettings settings, BlockMap map);

    /// <summary>Fits it to each group's answers under the fit's settings, from these estimates where that saves time.</summary>
    public virtual Fit Refit(Fit fit, Responses[] parts, BlockMap map) =>
        Estimate(fit.Joined(parts), Items.Measurement, fit.Settings.WithStarts(1), map);

    /// <summary>The fit with items that nobody has answered.</summary>
    public virtual Fit WithNewItems(Fit fit, QMatrix q, ItemModel? model) => NewItems.Added(fit, q, model);

    /// <summary>Its part of the <see cref="ParameterSampler"/>. By default any allowed pattern may have any share.</summary>
    public virtual StructureChain Chain(Responses rows, AttributePattern[] first, FitSettings settings) =>
        new ListChain(rows, first, new(Items.Measurement, settings.AllowedPatterns, settings.Prerequisites));

    /// <summary>What scores persons under this chain's draws.</summary>
    public virtual Scorer At(ValueList<ParameterDraw> draws, FitSettings settings) =>
        ListDraws.Scoring(this, draws, settings);

    /// <summary>What EBIC charges for the structural models of all the fit's groups.</summary>
    public virtual double Penalty(Fit fit) =>
        fit.Parts().Sum(part => part.Fitted.Parameters(part.SampleSize, true, BlockMap.Sequential).Count)
        * Math.Log(Math.Max(fit.SampleSize, 1));

    /// <summary>The logarithm of the number of candidates that EBIC charges for choosing among; null if it has none.</summary>
    public virtual double? LogSpaceSize(Fit fit) => null;

    /// <summary>What scores a small group, which has this part of the least size. This model is everybody's.</summary>
    public virtual FittedModel Lending(FittedModel group, double part) => this;

    /// <summary>Why the model is known to leave some patterns empty; empty if it is not.</summary>
    public virtual string Gaps => "";

    /// <summary>Whether the answers could fix the model. By default that is judged from Q alone, for any shares of the patterns.</summary>
    public virtual IdentifiabilityReport Verdict(FitSettings settings, Responses? responses) =>
        NetworkVerdict.Of(Items.Measurement, responses, AbilitySlopes.Count > 0, Gaps.Length == 0);

    /// <summary>For each attribute, all that seem to come after it. These orders are then tested.</summary>
    public virtual AttributePattern[] ProposedOrders(BlockMap map) =>
        PrerequisiteSupport.Proposed(Enumerated.Value, map);

    /// <summary>This kind of population estimated again from a start at which its orders are false.</summary>
    public virtual FittedModel Loosened(Loosening start) => start.Of(Enumerated.Value);

    /// <summary>The network that is most like it, given its orders.</summary>
    public virtual Network Graph(Prerequisite[] orders)
    {
        var parents = orders.ToLookup(order => order.After, order => order.Before);
        return new([
            .. Enumerable.Range(0, Q.AttributeCount).Select(k => NetworkNode.Root(0, 1).WithParents(parents[k])),
        ]);
    }

    /// <summary>The effective number of its parameters, if so many persons give so many answers.</summary>
    public virtual double Freedom(double persons, double answers, BlockMap map) =>
        Parameters(persons, true, map).Count + Enumerable.Range(0, Q.ItemCount).Sum(FreedomOf);

    /// <summary>The parameters of one item's probabilities.</summary>
    protected int FreedomOf(int item) =>
        Items.Measurement.IsHeld(item) ? 0
        : Q.Rows[item].Count == 0 ? 1
        : Items.Measurement.Models[item].Terms(Items.Measurement.GroupCount(item)).Length;
}
