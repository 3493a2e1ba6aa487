namespace Slam.Core;

/// <summary>Estimates shared items and a population for each group, and writes them into a fit.</summary>
internal sealed class GroupEstimation
{
    // EM never revives a share of zero, and what is rare among everybody may be common in one group.
    private const double EvenStart = 0.05;

    private const int WarmIterations = 15;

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

    /// <summary>Starts from a fit with groups, whose settings say which items are freed from now on.</summary>
    public static GroupEstimation From(Fit fit, Responses[] parts, BlockMap map) =>
        new([.. fit.Groups.Select(group => group.Name).Zip(parts)], fit.Model.Measurement, fit.Settings, map);

    /// <summary>Everybody's list, with each group's own shares of it.</summary>
    public Fit WithLists(Fit all) =>
        WithLists(all, all.Model.Items, [.. parts.Select(_ => all.Model.Proportions)], polishes: true) with
        {
            Route =
            [
                .. all.Route,
                $"That was on everybody. EM then gave each of the {parts.Length} groups its own shares.",
            ],
        };

    /// <summary>Everybody's network, with one for each group beside it.</summary>
    public Fit WithNetworks(Fit all, Action<FitProgress>? progress)
    {
        var found = NetworkSelection.Estimate(Answers, Copies.Split, settings, map, progress);
        return WithNetworks(all, found) with
        {
            StartsAtBest = found.StartsAtBest,
            IsSampled = new(found.IsSampled),
            Warnings = found.Warnings,
            Route = [$"Each of the {parts.Length} groups has its own network.", .. found.Route],
        };
    }

    /// <summary>The groups' shares estimated again. The patterns stay.</summary>
    public Fit RefitLists(Fit fit) =>
        WithLists(
            fit,
            Start(fit).Parameters,
            [.. InOrder(fit).Select(group => group.Model.Proportions)],
            polishes: false
        );

    /// <summary>The groups' networks estimated again. The graphs stay.</summary>
    public Fit RefitNetworks(Fit fit, Func<GroupFit, Network> networkOf)
    {
        var state = NetworkEstimator.InitParts(
            [.. Answers.Select(own => ChainRows.Of(own))],
            Copies.Split,
            new(settings.Seed),
            settings.Prerequisites,
            settings.GeneralAbility
        );
        state = state with
        {
            Items = Start(fit) with { Prior = state.Items.Prior },
            Parts = [.. state.Parts.Zip(InOrder(fit), (part, group) => part with { Network = networkOf(group) })],
        };
        state = NetworkEstimator.States(state, map).ElementAt(WarmIterations).Averaging();
        state = NetworkEstimator.States(state, map).ElementAt(WarmIterations);
        return WithNetworks(fit, NetworkSelection.Finish(Answers, (state, true, []), settings, map, null));
    }

    private GroupFit[] InOrder(Fit fit) =>
        [.. parts.Select(part => fit.Groups.First(group => group.Name == part.Name))];

    private ItemEstimates Start(Fit fit)
    {
        var (groups, all) = (Array.ConvertAll(InOrder(fit), group => group.Fitted), fit.Fitted);
        FittedModel From(int item, int group) => Copies.IsFreed(item) ? groups[group] : all;
        return new(new(Copies.Split, Copies.Spread((j, g) => From(j, g).Items.Flat.Items)), ItemPrior.Flat)
        {
            Slopes = settings.GeneralAbility ? [.. Copies.Each((j, g) => From(j, g).AbilitySlopes[j])] : [],
        };
    }

    private Fit WithLists(Fit fit, ItemParameters start, ValueList<double>[] shares, bool polishes)
    {
        var patterns = fit.Model.Patterns;
        SlamModel Start(int g) =>
            new(start, patterns, [.. shares[g].Select(share => double.Lerp(share, 1.0 / patterns.Count, EvenStart))]);
        var first = Estimator.Em.InitParts([.. Answers.Select((own, g) => (Sample.From(own, map), Start(g)))], map);
        var result = Estimator.Em.Run(first, settings.Stopping, map);
        var state = (polishes ? FitContext.Polish(result, settings, map) : result).State;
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

    private Fit WithNetworks(Fit fit, NetworkEstimates found)
    {
        var (theta, slopes) = (found.Models[0].Items.Flat.Items, found.Models[0].AbilitySlopes);
        ValueList<double> Slopes(Func<int, double> slope) =>
            [.. Enumerable.Range(0, slopes.Count > 0 ? Copies.Test.Q.ItemCount : 0).Select(slope)];
        Population Of(int g)
        {
            var model = new NetworkModel(
                SeenBy(g, theta),
                found.Models[g].Network,
                Slopes(j => slopes[Copies.Of(j, g)])
            );
            var (listed, network, logLikelihood) = NetworkSelection.Described(model, parts[g].Responses, settings, map);
            return new(listed, network, logLikelihood, NetworkFit.ParameterCount(model, settings.Prerequisites));
        }

        // Beside an ability, raw counts would not give the probabilities at its mean.
        var counts =
            slopes.Count == 0
                ? found.Counts
                : found.Counts with
                {
                    Successes = [.. found.Counts.Trials.Zip(theta, (all, chance) => all * chance)],
                };
        var (own, all) = (parts.Select((_, g) => Of(g)).ToArray(), fit.Network.Value);
        var whole = new NetworkModel(
            Copies.Merged(theta, counts),
            all.Model.Network,
            Slopes(j => parts.Select((_, g) => slopes[Copies.Of(j, g)]).Average())
        );
        var network = Reported<NetworkFit>.Of(
            new(whole, all.ListedShare, own.Sum(one => one.Network.Value.LogLikelihoodError))
        );
        fit = With(
            fit with
            {
                Model = FittedModel.Of(new(whole.Items, fit.Model.Patterns, fit.Model.Proportions), network).Listed,
                Network = network,
                StopReason = found.Settled ? StopReason.Converged : StopReason.IterationLimit,
            },
            found.Counts,
            g => own[g]
        );

        // The slopes count once for each copy, and each further group has a mean ability.
        var further = parts.Length - 1;
        return fit with
        {
            ParameterCount =
                fit.ParameterCount
                + (
                    slopes.Count == 0
                        ? 0
                        : slopes.Count - whole.Q.ItemCount + further - (further * whole.AbilityParameters)
                ),
        };
    }

    private ItemParameters SeenBy(int group, double[] theta) => new(Copies.Test, Copies.SeenBy(group, theta));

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
