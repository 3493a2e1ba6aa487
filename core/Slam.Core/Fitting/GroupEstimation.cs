namespace Slam.Core;

/// <summary>Estimates shared items and a population for each group, and writes them into a fit.</summary>
internal sealed class GroupEstimation
{
    // EM never revives a share of zero, and what is rare among everybody may be common in one group.
    private const double EvenStart = 0.05;

    private const int WarmSteps = 15;

    // The groups in an order that follows from their answers, so that neither names nor places leave a trace.
    private readonly (string Name, Responses Responses, double ShareRight)[] parts;
    private readonly ValueList<string> names;
    private readonly FitSettings settings;
    private readonly BlockMap map;

    public GroupEstimation(
        (string Name, Responses Responses)[] groups,
        MeasurementModel test,
        FitSettings settings,
        BlockMap map
    )
    {
        parts =
        [
            .. groups
                .Select(group => (group.Name, group.Responses, ShareRight: group.Responses.ShareRight()))
                .OrderByDescending(group => (group.Responses.PersonCount, group.ShareRight)),
        ];
        (names, this.settings, this.map) = ([.. groups.Select(group => group.Name)], settings, map);
        Copies = new(test, settings.FreedItems, parts.Length);
        Answers = [.. parts.Select((part, g) => Copies.Answers(part.Responses, g))];
    }

    public ItemCopies Copies { get; }

    /// <summary>Each group's answers to the copies.</summary>
    public Responses[] Answers { get; }

    /// <summary>A fit estimated again with other items freed. Its patterns or graphs stay.</summary>
    public static Fit Freeing(Fit fit, Responses[] parts, IEnumerable<int> items, BlockMap map)
    {
        var settings = fit.Settings.WithFreedItems(items);
        var own = new GroupEstimation(
            [.. fit.Groups.Select(group => group.Name).Zip(parts)],
            fit.Model.Measurement,
            settings,
            map
        );
        GroupFit[] groups = [.. own.parts.Select(part => fit.Groups.First(group => group.Name == part.Name))];
        var start = new ItemParameters(
            own.Copies.Split,
            own.Copies.Spread((j, g) => (own.Copies.IsFreed(j) ? groups[g].Model : fit.Model).Items.Flat.Items)
        );
        return fit.Network.IsAvailable
            ? own.WithNetworks(fit, own.Warm(start, [.. groups.Select(group => group.Network.Value.Model.Network)]))
            : own.WithLists(fit, start, [.. groups.Select(group => group.Model.Proportions)], polishes: false);
    }

    /// <summary>The fit with each group's shares of its patterns, by EM from these items and shares.</summary>
    public Fit WithLists(Fit fit, ItemParameters start, ValueList<double>[] shares, bool polishes)
    {
        var patterns = fit.Model.Patterns;
        SlamModel Start(int g) =>
            new(start, patterns, [.. shares[g].Select(share => double.Lerp(share, 1.0 / patterns.Count, EvenStart))]);
        var first = Estimator.Em.InitParts([.. Answers.Select((own, g) => (Sample.From(own, map), Start(g)))], map);
        var result = Estimator.Em.Run(first, settings.Stopping, map);
        var state = (polishes ? FitContext.Polish(result, settings.Stopping, map) : result).State;
        SlamModel Listed(ItemParameters items, IEnumerable<double> own) =>
            new SlamModel(items, patterns, [.. own]).ForClasses(settings.AllowedPatterns, settings.Prerequisites);
        var (counts, size) = (state.Counts, state.Parts.Sum(part => part.Sample.Size));
        var everybody = new double[patterns.Count];
        foreach (var part in state.Parts)
        {
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(
                part.Population.Shares,
                part.Sample.Size / size,
                everybody,
                everybody
            );
        }

        return With(
            fit with
            {
                Model = Listed(Copies.Merged(state.Theta, counts), everybody),
                StopReason = result.StopReason,
            },
            counts,
            g =>
                new(
                    Listed(SeenBy(g, state.Theta), state.Parts[g].Population.Shares),
                    fit.Network,
                    state.Parts[g].Statistics.LogLikelihood,
                    patterns.Count - 1
                )
        );
    }

    /// <summary>The fit, whose own network is that of everybody, with these networks of the groups.</summary>
    public Fit WithNetworks(Fit fit, NetworkEstimates found)
    {
        var theta = found.Models[0].Items.Flat.Items;
        Population Of(int g)
        {
            var model = new NetworkModel(SeenBy(g, theta), found.Models[g].Network, []);
            var (evidence, (listed, share)) = (
                NetworkEvidence.Of(model, parts[g].Responses, map),
                NetworkSelection.Listed(model)
            );
            return new(
                listed,
                Reported<NetworkFit>.Of(new(model, share, evidence.Error)),
                evidence.LogLikelihood,
                NetworkFit.ParameterCount(model, settings.Prerequisites)
            );
        }

        Population[] own = [.. parts.Select((_, g) => Of(g))];
        var whole = new NetworkModel(Copies.Merged(theta, found.Counts), fit.Network.Value.Model.Network, []);
        var error = own.Sum(one => one.Network.Value.LogLikelihoodError);
        return With(
            fit with
            {
                Model = new(whole.Items, fit.Model.Patterns, fit.Model.Proportions),
                Network = Reported<NetworkFit>.Of(new(whole, fit.Network.Value.ListedShare, error)),
                StopReason = found.Settled ? StopReason.Converged : StopReason.IterationLimit,
            },
            found.Counts,
            g => own[g]
        );
    }

    private ItemParameters SeenBy(int group, double[] theta) => new(Copies.Test, Copies.SeenBy(group, theta));

    private NetworkEstimates Warm(ItemParameters items, Network[] networks)
    {
        var state = NetworkEstimator.InitParts(
            [.. Answers.Select(own => ChainRows.Of(own))],
            Copies.Split,
            new(settings.Seed),
            settings.Prerequisites,
            generalAbility: false
        );
        state = state with
        {
            Items = state.Items with { Parameters = items },
            Parts = [.. state.Parts.Zip(networks, (part, network) => part with { Network = network })],
        };
        state = NetworkEstimator.States(state, map).ElementAt(WarmSteps).Averaging();
        state = NetworkEstimator.States(state, map).ElementAt(WarmSteps);
        return NetworkSelection.Finish(Answers, (state, true, []), settings, map, null);
    }

    private Fit With(Fit fit, ItemCounts counts, Func<int, Population> population)
    {
        var added = Copies.Added(counts);
        Population[] all = [.. parts.Select((_, g) => population(g))];
        int[][] measured = [.. parts.Select(part => Measured(part.Responses))];
        GroupFit Group(int g)
        {
            var seen = ItemCounts.Own(
                Copies.Test,
                Copies.SeenBy(g, counts.Successes.Items),
                Copies.SeenBy(g, counts.Trials.Items)
            );
            return new()
            {
                Name = parts[g].Name,
                Persons = parts[g].Responses.PersonCount,
                SampleSize = parts[g].Responses.TotalWeight,
                ShareRight = parts[g].ShareRight,
                Model = all[g].Model,
                Network = all[g].Network,
                Estimable = seen.Estimable(),
                LogLikelihood = all[g].LogLikelihood,
                ParameterCount = seen.ParameterCount() + all[g].ParameterCount,
                Unmeasured = [.. measured.SelectMany(own => own).Except(measured[g]).Order()],
            };
        }

        return fit with
        {
            Settings = settings,
            Groups = [.. parts.Select((_, g) => Group(g)).OrderBy(group => names.IndexOf(group.Name))],
            Estimable = added.Estimable(),
            LogLikelihood = all.Sum(own => own.LogLikelihood),
            ParameterCount = counts.ParameterCount() + all.Sum(own => own.ParameterCount),
        };
    }

    private int[] Measured(Responses responses) =>
        [
            .. responses
                .Lists.Codes.Take(responses.Lists.Count)
                .Select(code => code >> 1)
                .Distinct()
                .Where(j => !Copies.IsFreed(j))
                .SelectMany(j => Copies.Test.Q.AttributesOfItem[j])
                .Distinct(),
        ];

    private sealed record Population(
        SlamModel Model,
        Reported<NetworkFit> Network,
        double LogLikelihood,
        int ParameterCount
    );
}
