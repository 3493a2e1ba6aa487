namespace Slam.Core;

/// <summary>A Q with the criterion of the model that was fitted with it.</summary>
internal sealed record QCandidate(MeasurementModel Test, double Criterion, double LogLikelihood);

/// <summary>The starts and steps that find Q at a given number of attributes, and the models that it must beat.</summary>
internal sealed class QSchedule
{
    private const int MostPersons = 6000;
    private const int MostRounds = 15;

    // The classes of the quick look at a population with few patterns are found among this many persons.
    private const int ClassPersons = 600;
    private const int MostClasses = 64;

    private readonly MeasurementModel test;
    private readonly FitSettings settings;
    private readonly BlockMap map;
    private readonly RandomKey key;
    private readonly ChainRows rows;
    private readonly Responses some;
    private readonly ItemAnswers[] answers;
    private readonly RowPrices prices;

    /// <param name="responses">All answers; the search sees at most 6,000 persons.</param>
    /// <param name="test">The items' names and models, and the given Q if there is one.</param>
    /// <param name="revises">Whether there is.</param>
    /// <param name="settings">The seed, the starts and the given prerequisites.</param>
    /// <param name="map">Runs the starts and their blocks.</param>
    public QSchedule(Responses responses, MeasurementModel test, bool revises, FitSettings settings, BlockMap map)
    {
        (this.test, this.settings, this.map, key) = (test, settings, map, new RandomKey(settings.Seed).Split(-40));
        rows = ChainRows.Of(responses, atLeast: 1).Thin(MostPersons, key);
        (some, answers, prices) = (rows.Gather(), ItemAnswers.Of(rows), new(rows.Size, revises ? test.Q : null));
    }

    public int Persons => rows.Count;

    public ItemFactors Factors => field ??= new(rows, key);

    /// <summary>Some ends of the search at one size, with two more starts: from the factors, or one of them from a larger Q.</summary>
    public QCandidate[] More(int attributes, QCandidate[] ends, QMatrix? larger)
    {
        var factors = Factors;
        QMatrix First(int start) =>
            larger is not null && start == ends.Length + 1
                ? Pruned(larger, attributes)
                : test.Q.WithRows(factors.Rows(attributes, start, key.Split(start)));
        return [.. ends, .. map.Map(2, at => Search(First(ends.Length + at), ends.Length + at))];
    }

    /// <summary>From the given Q, and from the factors that are most like its columns, in case it is too wrong to mend.</summary>
    public QCandidate[] Revise(bool byFactors)
    {
        var factors = byFactors ? Factors : null;
        return map.Map(Math.Max(settings.Starts, 2), start =>
            Search(
                factors is null || start == 0
                    ? test.Q
                    : Matched(factors.Rows(test.Q.AttributeCount, start - 1, key.Split(start))),
                start
            )
        );
    }

    /// <summary>The Q of a few latent classes, if a rough set of them fits better than a network's best.</summary>
    public QCandidate[] FromClasses(QCandidate rival, int fewest, int most)
    {
        var items = test.Q.ItemCount;
        var identity = MeasurementModel.From(
            QMatrix.FromPatterns(Enumerable.Range(0, items).Select(j => AttributePattern.FromAttributes(items, [j]))),
            ItemModel.Dina
        );
        var (few, space) = (rows.Thin(ClassPersons, key), new PatternSpace(identity, [], []));
        var search = SearchContext.From(Sample.From(few.Gather(), map), space, space.LogSize(), 1, map);
        var rough = Relocation.Settle(search, Seeds.Fresh(search, key.Split(-1)), search.Prior.Means);
        var lead =
            ((rough.State.Statistics.LogLikelihood - (0.25 * items * rough.Patterns.Count)) / few.Size)
            - (rival.LogLikelihood / rows.Size);
        if (lead < 0)
        {
            return [];
        }

        var wide = search.On(Sample.From(some, map));
        QCandidate? From(int start)
        {
            var own = key.Split(-2 - start);
            var classes = Descent.Descend(
                start == 0
                    ? wide.Refit(rough.State.Model)
                    : Relocation.Settle(wide, Seeds.Fresh(wide, own), wide.Prior.Means)
            );
            for (var (round, idle) = (0, 0); round < 6 && idle < 2 && classes.Patterns.Count <= MostClasses; round++)
            {
                var other = Descent.Restart(classes, round, own.Split(~round));
                (classes, idle) = other.Improves(classes) ? (other, 0) : (classes, idle + 1);
            }

            var found = classes.Patterns.Count is < 2 or > MostClasses
                ? []
                : GammaFactors.Rows(classes.State.Model, fewest, most, test.Models[0].Gate);
            return
                found.Length > 0
                && found.All(row => test.Models[0].IsTwoParameter || row.Count <= QSearch.MostMultiParameter)
                ? Listed(test.WithQ(Tidied(test.Q.WithRows(found))))
                : null;
        }

        return [.. map.Map(2, From).OfType<QCandidate>()];
    }

    /// <summary>The criterion of a Q under the best list of patterns.</summary>
    public QCandidate Listed(MeasurementModel own)
    {
        var fit = PatternSelection.Again(some, own, new() { Seed = settings.Seed }, map);
        var itemParameters = fit.ParameterCount - (fit.Model.Patterns.Count - 1);
        return new(
            own,
            fit.Ebic + (2 * ((prices.Parameter * itemParameters) + prices.Entries(own.Q))),
            fit.LogLikelihood
        );
    }

    public double OneAbilityCriterion()
    {
        // Items that require no attribute depend on the ability alone, and nothing is left to sample.
        var bare = MeasurementModel.From(
            test.Q.WithRows(test.Q.Rows.Select(_ => AttributePattern.None(1))),
            ItemModel.Dina
        );
        var model = Iterate(NetworkEstimator.InitParts([rows], bare, key, [], generalAbility: true), 25).Model;
        return -2
            * (NetworkEvidence.Sampled(model, rows, 4, map).LogLikelihood - (2 * prices.Parameter * test.Q.ItemCount));
    }

    public double NoStructureCriterion() =>
        answers.Sum(item =>
        {
            var (wrong, right) = (
                item.Weights[..item.Wrong].Sum(weight => (double)weight),
                item.Weights[item.Wrong..].Sum(weight => (double)weight)
            );
            double Term(double count) => count > 0 ? count * Math.Log(count / (wrong + right)) : 0;
            return -2 * (Term(wrong) + Term(right) - prices.Parameter);
        });

    /// <summary>Without the attributes that no item requires, and with the others in the order of their simplest items.</summary>
    public static QMatrix Tidied(QMatrix q)
    {
        int[] items = [.. Enumerable.Range(0, q.ItemCount).OrderBy(j => q.Rows[j].Count)];
        int[] order =
        [
            .. Enumerable
                .Range(0, q.AttributeCount)
                .Where(k => q.ItemsOfAttribute[k].Length > 0)
                .OrderByDescending(
                    k => string.Concat(items.Select(j => q.Rows[j].Has(k) ? '1' : '0')),
                    StringComparer.Ordinal
                ),
        ];
        return q.WithRows(q.Rows.Select(row => AttributePattern.FromBits(order.Select(k => row.Has(k) ? 1 : 0))));
    }

    // Without the attributes that the fewest items require. An item that is left with none takes any, for the search to mend.
    private static QMatrix Pruned(QMatrix q, int attributes)
    {
        int[] kept =
        [
            .. Enumerable
                .Range(0, q.AttributeCount)
                .OrderByDescending(k => q.ItemsOfAttribute[k].Sum(j => 1.0 / q.Rows[j].Count))
                .Take(attributes),
        ];
        return q.WithRows(
            q.Rows.Select(
                (row, j) =>
                    AttributePattern.FromAttributes(
                        attributes,
                        Enumerable.Range(0, attributes).Where(at => row.Has(kept[at])).DefaultIfEmpty(j % attributes)
                    )
            )
        );
    }

    // Each given attribute takes the factor that shares most items with it, the clearest pairs first.
    private QMatrix Matched(AttributePattern[] found)
    {
        var (q, places) = (test.Q, new Dictionary<int, int>());
        var all = Enumerable.Range(0, q.AttributeCount).ToArray();
        foreach (
            var (given, factor) in all.SelectMany(given => all.Select(factor => (given, factor)))
                .OrderByDescending(pair => q.ItemsOfAttribute[pair.given].Count(j => found[j].Has(pair.factor)))
        )
        {
            _ = !places.ContainsValue(given) && places.TryAdd(factor, given);
        }

        return q.WithRows(
            found.Select(row =>
                AttributePattern.FromAttributes(q.AttributeCount, row.Attributes.Select(k => places[k]))
            )
        );
    }

    private QCandidate Search(QMatrix first, int start)
    {
        var state = Iterate(
            NetworkEstimator.InitParts([rows], test.WithQ(first), key.Split(~start), settings.Prerequisites, false),
            2
        );
        for (var (round, idle) = (0, 0); round < MostRounds && idle < 2; round++)
        {
            var next = QSearch.Revise(state, answers, prices, map);
            (idle, state) = (next.Model.Q == state.Model.Q ? idle + 1 : 0, next);
        }

        var model = Iterate(state.Averaging(), 6).Model;
        var logLikelihood = model.IsListable
            ? SufficientStatistics.Of(Sample.From(some, map), model.Expand(), map).LogLikelihood
            : NetworkEvidence.Sampled(model, rows, 12, map).LogLikelihood;
        var criterion = NetworkFit.Ebic(model, logLikelihood, rows.Size, settings) + (2 * prices.Of(model.Measurement));
        return new(prices.Given is null ? test.WithQ(Tidied(model.Q)) : model.Measurement, criterion, logLikelihood);
    }

    private NetworkState Iterate(NetworkState state, int count) => NetworkEstimator.States(state, map).ElementAt(count);
}
