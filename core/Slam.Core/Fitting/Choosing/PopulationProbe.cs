namespace Slam.Core;

/// <summary>
/// A cheap look at some of the persons, which tells whether a full search for a list is worth its time: that is quick where
/// patterns are few, and very slow where they are not. Leads are in log-likelihood a person, after the penalties.
/// </summary>
internal sealed class PopulationProbe
{
    private const int MostPersons = 500;
    private const int LeastPersons = 150;
    private const double MostAnswers = 60_000;

    // A full search for a list wins back up to two thirds of the lead over a rough one.
    private const double ClearLead = 0.5;

    // Unless the persons crowd, it wins back less than this on a list that was searched for among a few hundred of them.
    private const double FairLead = 0.15;

    // On a very long test, a rough list that lacks one pattern trails by far, and once it is searched leads by far.
    private const double FarBehind = -2;

    // Fewer distinct rows give a rough list too few seeds to stand for a full one, whose search is then quick.
    private const int LeastRows = 60;

    // A list of hundreds of patterns shows only among more persons, as crowds around single patterns.
    private const int CrowdPersons = 4000;
    private const double CrowdedPart = 0.4;
    private const double ChanceCrowds = 0.1;

    // Half a chi-squared degree of freedom.
    private const double ChanceGain = 0.5;

    private readonly ChainRows all;
    private readonly ChainRows rows;
    private readonly Sample sample;
    private readonly FitSettings settings;
    private readonly BlockMap map;
    private readonly RandomKey key;
    private readonly PatternSpace space;
    private readonly Sketch plain;
    private readonly Lazy<Sketch> linked;

    public PopulationProbe(Responses responses, MeasurementModel measurement, FitSettings settings, BlockMap map)
    {
        (all, key, this.settings, this.map) = (
            ChainRows.Of(responses, atLeast: 1),
            new RandomKey(settings.Seed).Split(-20),
            settings,
            map
        );
        rows = all.Thin((int)Math.Clamp(MostAnswers * all.Count / all.AnswerCount, LeastPersons, MostPersons), key);
        (sample, space) = (Sample.From(rows.Gather(), map), new(measurement, [], settings.Prerequisites));
        var schedule = new NetworkSchedule(settings, map, null);
        var state = schedule.Sketch(rows, measurement, key);
        (plain, linked) = (Scored(state.Model), new(() => Scored(schedule.SketchEdges(state).Model)));
    }

    /// <summary>The persons looked at.</summary>
    public int Persons => rows.Count;

    /// <summary>Whether the rough network leads a rough list at all, and is not far behind it once that is searched.</summary>
    public bool NetworkLeads =>
        LeadOverRough(null) > 0
        && Lead(SearchedList.State.Statistics.LogLikelihood, SearchedList.Patterns.Count, space.LogSize(), null)
            > FarBehind;

    private Trial SearchedList => field ??= Descent.Descend(RoughList);

    private Trial RoughList
    {
        get
        {
            if (field is null)
            {
                var search = SearchContext.From(sample, space, space.LogSize(), settings.Gamma, map);
                field = Relocation.Settle(search, Seeds.Fresh(search, key.Split(1)), search.Prior.Means);
            }

            return field;
        }
    }

    private SearchContext Wider =>
        field ??= SearchContext.From(
            Sample.From(all.Thin(CrowdPersons, key).Gather(), map),
            space,
            0,
            settings.Gamma,
            map
        );

    /// <summary>A network's lead over a rough list, if that is so large that no list could catch up.</summary>
    /// <param name="fitted">The network; by default a rough one.</param>
    public double? ClearLeadOfNetwork(NetworkModel? fitted = null) =>
        LeadOverRough(fitted) is > ClearLead and var lead
        && new NetworkCheck(fitted ?? linked.Value.Model, Wider).Crowds(key.Split(2)) < CrowdedPart
            ? lead
            : null;

    /// <summary>
    /// A fitted network's lead over a better list, if the persons are many and show nothing that the network misses. A
    /// longer list could then only pay more for the same fit.
    /// </summary>
    public double? FairLeadOfNetwork(NetworkModel fitted)
    {
        if (all.Count <= 2 * MostPersons)
        {
            return null;
        }

        var check = new NetworkCheck(fitted, Wider);
        if (!(fitted.IsListable ? check.FreeGain() < ChanceGain : check.Crowds(key.Split(2)) < ChanceCrowds))
        {
            return null;
        }

        var list = Wider.Refit(SearchedList.State.Model).State;
        var lead =
            ((check.LogLikelihood - list.Statistics.LogLikelihood) / Wider.Sample.Size)
            + Saving(fitted, list.Potentials.Count, space.LogSize());
        return lead > FairLead ? lead : null;
    }

    /// <summary>The rough network's lead over a list, with the penalties of the whole sample.</summary>
    public double LeadOver(SlamModel list, double logSpaceSize) =>
        Lead(SufficientStatistics.Of(sample, list, map).LogLikelihood, list.Patterns.Count, logSpaceSize, null);

    private double LeadOverRough(NetworkModel? fitted) =>
        sample.Rows.PersonCount < LeastRows
            ? double.NegativeInfinity
            : Lead(RoughList.State.Statistics.LogLikelihood, RoughList.Patterns.Count, space.LogSize(), fitted);

    private double Lead(double logLikelihood, int patterns, double logSpaceSize, NetworkModel? fitted)
    {
        double Of(Sketch sketch) =>
            ((sketch.LogLikelihood - logLikelihood) / rows.Size) + Saving(sketch.Model, patterns, logSpaceSize);

        // Edges are not worth a search when the list is ahead by more than they could give.
        return fitted is not null ? Of(Scored(fitted))
            : Of(plain) < -0.1 * (plain.Model.Q.AttributeCount + 1) ? Of(plain)
            : Of(linked.Value);
    }

    // How much less a network pays in penalties than a list does.
    private double Saving(NetworkModel network, int patterns, double logSpaceSize) =>
        (
            new Ebic(all.Size, logSpaceSize, settings.Gamma).Penalty(patterns)
            - NetworkFit.Ebic(network, 0, all.Size, settings)
        ) / (2 * all.Size);

    private Sketch Scored(NetworkModel model) =>
        new(model, NetworkEvidence.Sampled(model, rows, sweeps: 4, map).LogLikelihood);

    private sealed record Sketch(NetworkModel Model, double LogLikelihood);
}
