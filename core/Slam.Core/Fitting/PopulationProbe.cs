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

    // Fewer distinct rows give a rough list too few seeds to stand for a full one, whose search is then quick.
    private const int LeastRows = 60;

    // A list of hundreds of patterns shows only among more persons, as crowds around single patterns.
    private const int CrowdPersons = 4000;
    private const double CrowdedPart = 0.4;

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

    /// <summary>Whether the rough network leads a rough list at all.</summary>
    public bool NetworkLeads => sample.Rows.PersonCount >= LeastRows && LeadOver(RoughList, space.LogSize()) > 0;

    private SlamModel RoughList
    {
        get
        {
            if (field is null)
            {
                var search = SearchContext.From(sample, space, space.LogSize(), settings.Gamma, map);
                field = Relocation.Settle(search, Seeds.Fresh(search, key.Split(1)), search.Prior.Means).State.Model;
            }

            return field;
        }
    }

    /// <summary>A network's lead over a rough list, if that is so large that no list could catch up.</summary>
    /// <param name="fitted">The network; by default a rough one.</param>
    public double? ClearLeadOfNetwork(NetworkModel? fitted = null) =>
        sample.Rows.PersonCount >= LeastRows
        && LeadOver(RoughList, space.LogSize(), fitted) is > ClearLead and var lead
        && Crowded(fitted ?? linked.Value.Model) < CrowdedPart
            ? lead
            : null;

    /// <summary>The rough network's lead over a list, with the penalties of the whole sample.</summary>
    public double LeadOver(SlamModel list, double logSpaceSize, NetworkModel? fitted = null)
    {
        var (own, penalty) = (
            SufficientStatistics.Of(sample, list, map).LogLikelihood,
            new Ebic(all.Size, logSpaceSize, settings.Gamma).Penalty(list.Patterns.Count)
        );
        double Lead(Sketch sketch) =>
            ((sketch.LogLikelihood - own) / rows.Size)
            + ((penalty - NetworkFit.Ebic(sketch.Model, 0, all.Size, settings)) / (2 * all.Size));

        // Edges are not worth a search when the list is ahead by more than they could give.
        return fitted is not null ? Lead(Scored(fitted))
            : Lead(plain) < -0.1 * (list.Q.AttributeCount + 1) ? Lead(plain)
            : Lead(linked.Value);
    }

    private Sketch Scored(NetworkModel model) =>
        new(model, NetworkEvidence.Sampled(model, rows, sweeps: 4, map).LogLikelihood);

    // The part of some persons' patterns that, added to the network as a spike with a share of its own, gain more than it costs to name them.
    private double Crowded(NetworkModel network)
    {
        var wider = Sample.From(all.Thin(CrowdPersons, key).Gather(), map);
        var chains = ChainRows.Of(wider.Rows, atLeast: 1);
        var background = new double[wider.Rows.PersonCount];
        foreach (
            var (row, log) in chains.Rows.Zip(NetworkEvidence.ByRow(network, chains, sweeps: 4, map).LogLikelihoods)
        )
        {
            background[row] = log;
        }

        var search = SearchContext.From(wider, space, 0, settings.Gamma, map);
        var (relocation, shares) = (
            new Relocation(search, [], []),
            Enumerable.Range(0, 9).Select(doublings => 0.001 * (1 << doublings)).ToArray()
        );
        AttributePattern[] spikes = [.. Seeds.Fresh(search, key.Split(2)).Select(seed => seed.Pattern)];
        double[][] Ratios() =>
            [
                .. spikes.Select(spike =>
                {
                    var (layout, logs) = (
                        new PatternLayout(network.Measurement, [spike]),
                        new double[background.Length]
                    );
                    SufficientStatistics.Sum(
                        wider,
                        layout,
                        new(layout, network.Items.Flat.Items, [1.0], 1),
                        map,
                        new(null, logs)
                    );
                    return logs.Select((log, row) => Math.Exp(Math.Min(log - background[row], 300))).ToArray();
                }),
            ];
        for (var round = 0; round < 2; round++)
        {
            spikes =
            [
                .. Ratios()
                    .Zip(spikes, (ratios, spike) =>
                        relocation.Best(
                            spike,
                            Profile.Of(
                                wider.Rows,
                                [
                                    .. ratios
                                        .Index()
                                        .Where(entry => entry.Item > 10)
                                        .Select(entry => new Member(
                                            entry.Index,
                                            (float)(entry.Item / (entry.Item + 300))
                                        )),
                                ]
                            )
                        )
                    ),
            ];
        }

        double Gain(double[] ratios, double share) =>
            (wider.Size * Math.Log(1 - share))
            + ratios
                .Index()
                .Where(entry => entry.Item > 0.1)
                .Sum(entry => wider.Rows.Weight(entry.Index) * Math.Log(1 + (share / (1 - share) * entry.Item)));
        double Cost(AttributePattern spike) =>
            (0.5 * Math.Log(wider.Size)) - Math.Log(Math.Max(network.Network.Probability(spike), 1e-300));
        return Ratios()
            .Zip(spikes)
            .DistinctBy(spike => spike.Second)
            .Average(spike => shares.Max(share => Gain(spike.First, share)) > Cost(spike.Second) ? 1.0 : 0);
    }

    private sealed record Sketch(NetworkModel Model, double LogLikelihood);
}
