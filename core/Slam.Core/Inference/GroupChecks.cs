namespace Slam.Core;

/// <summary>The diagnostics of a fit with groups. Every person's posterior is that of their own group.</summary>
internal sealed class GroupChecks
{
    private const int MostRefits = 8;

    private readonly Fit fit;
    private readonly Responses responses;
    private readonly BlockMap map;
    private readonly GroupParameters parameters;
    private readonly NetworkChecks?[] networks;
    private readonly string? tooCostly;
    private readonly Lazy<Doubts> doubts;

    /// <param name="fit">A fit with groups.</param>
    /// <param name="responses">Those that were fitted.</param>
    /// <param name="map">Runs the blocks.</param>
    /// <param name="tooCostly">With this reason, a long correction of the accuracy is left out.</param>
    public GroupChecks(Fit fit, Responses responses, BlockMap? map, string? tooCostly = null)
    {
        (this.tooCostly, doubts) = (tooCostly, new(OfEverybody));
        (this.fit, this.responses, this.map) = (fit, responses, map ?? BlockMap.Sequential);
        parameters = new(fit, fit.PartsOf(responses), this.map);
        networks = [.. Sums.Select(own => own.Network is null ? null : new NetworkChecks(own.Network))];
    }

    public double SampleSize => Sums.Sum(own => own.Responses.TotalWeight);

    private GroupSums[] Sums => parameters.Sums;

    private GroupErrors Errors =>
        field ??= new(parameters, responses, (doubts.Value.OfItems, doubts.Value.OfShares), map);

    public ValueList<ValueList<ItemModelTest>> ModelTests() => Errors.ModelTests();

    /// <summary>The pairs are the groups' tables added up, and M2 the sum of the groups' own tests.</summary>
    /// <param name="withoutPairs">Why the pairs are to be left out, if they are.</param>
    /// <param name="withoutM2">The same for M2.</param>
    public (ItemFit Items, ModelFit Model) Misfit(string? withoutPairs = null, string? withoutM2 = null)
    {
        Reported<PairTables>[] own =
        [
            .. Sums.Select(
                (sums, g) =>
                    withoutPairs is not null
                        ? Reported<PairTables>.Not(withoutPairs)
                        : networks[g]?.Tables() ?? PairTables.Of(sums.List!)
            ),
        ];
        var tables = own[0].Select(_ => PairTables.Added(responses, [.. own.Select(one => one.Value)], map));
        var none = Reported<PairTables>.Not("left out");
        ValueList<Reported<double>>[] rmsds =
        [
            .. Sums.Select(sums =>
                (sums.List is null ? ItemFit.From(sums.Network!, none) : ItemFit.From(sums.List, none)).Rmsd
            ),
        ];
        Reported<double> Rmsd(int j) =>
            Sums.Select(sums => sums.Counts.TrialsOn(j).ToArray().Sum()).ToArray() is var answers && answers.Sum() > 0
                ? Reported<double>.Of(
                    Math.Sqrt(
                        answers.Select((count, g) => count * Math.Pow(rmsds[g][j].OrNull() ?? 0, 2)).Sum()
                            / answers.Sum()
                    )
                )
                : Reported<double>.Not(ItemFit.Unanswered);
        return (
            new([.. Enumerable.Range(0, responses.ItemCount).Select(Rmsd)], ItemFit.Worst(tables)),
            ModelFit.From(tables, _ => withoutM2 is null ? M2(own) : Reported<M2Test>.Not(withoutM2))
        );
    }

    /// <summary>The accuracy, less what refits to data from the fit show it to overstate.</summary>
    public ClassificationAccuracy Accuracy()
    {
        var mastery = fit.Mastery();
        var stated = Mean(g => Sums[g].Accuracies);
        var hasClasses = !fit.Network.IsAvailable || fit.Model.Measurement.HiddenAttributes().Count > 0;
        ClassificationAccuracy Of(double[] figures) =>
            ClassificationAccuracy.From(mastery, hasClasses ? figures : [.. figures[..^1], figures[^2]]);
        var answersAnItem = Sums.Sum(own => own.Counts.Trials.Sum()) / responses.ItemCount;
        if (fit.Network.IsAvailable)
        {
            return Of(stated) with
            {
                Withheld =
                    answersAnItem / Sums.Length >= (hasClasses ? 5 : 1) * Optimism.PlentyForNetwork / 2
                        ? ""
                        : "with so few answers in each group a network overstates its own accuracy",
            };
        }

        var work = SampleSize * Math.Max(fit.Model.Patterns.Count, 16) * responses.ItemCount;
        var isPlenty = answersAnItem * answersAnItem / SampleSize >= Optimism.Plenty * fit.ParameterCount;
        var withheld =
            !isPlenty && work > Optimism.MostWork && tooCostly is not null ? tooCostly : doubts.Value.OfAccuracy;
        if (withheld.Length > 0)
        {
            return Of(stated) with { Withheld = withheld };
        }

        var refits = (int)Math.Clamp(Math.Min(8000 / SampleSize, Optimism.MostWork / work), 1, MostRefits);
        double[][] excesses = isPlenty ? [doubts.Value.Loss] : map.Map(refits, Excess);
        return Optimism.Less(
            stated,
            [
                [.. doubts.Value.Loss.Select((loss, a) => Math.Max(loss, excesses.Average(one => one[a])))],
            ],
            Of
        );
    }

    /// <summary>From the groups' counts added up, pattern by pattern.</summary>
    public ValueList<QSuggestion> Suggestions()
    {
        if (networks[0] is { Listed: null } unlisted)
        {
            return unlisted.Suggestions();
        }

        var none = Reported<double>.Not("the item is freed, and so is not one item to all groups");
        return
        [
            .. QValidation
                .Run(new(fit.Model.Items, [.. Sums.Select((sums, g) => sums.List ?? networks[g]!.Listed!)]))
                .Select((item, j) => fit.IsFreed(j) ? new(item.Current, item.Current, none, none) : item),
        ];
    }

    /// <summary>The standard errors, the groups' differences and the items' bias.</summary>
    /// <param name="withoutBias">Why the tests of bias are to be left out, if they are.</param>
    public (StandardErrors Errors, GroupDiagnosis Groups, ValueList<Warning> Warnings) Compare(
        string? withoutBias = null
    )
    {
        var (errors, q) = (Errors, fit.Model.Q);
        var (bias, hasBiasedAnchors) = withoutBias is null
            ? BiasSearch.Run(parameters, responses, map)
            : (ValueList.From(q.Rows.Select(_ => Reported<ItemBias>.Not(withoutBias))), false);
        var groups = errors.With(bias) with { HasBiasedAnchors = hasBiasedAnchors };
        List<Warning> warnings = [];
        if (groups.Flagged.Any(j => !fit.IsFreed(j)))
        {
            warnings.Add(
                new(
                    "biased-items",
                    $"The groups share items that are flagged for bias: {Warning.Listing(groups.Flagged.Where(j => !fit.IsFreed(j)).Select(j => q.ItemNames[j]))}. "
                        + "They distort the groups' mastery and the persons' scores. Revise them, or give each group its own parameters for them (FitSettings.FreedItems)."
                )
            );
        }

        if (hasBiasedAnchors)
        {
            warnings.Add(
                new(
                    "biased-anchors",
                    "More than half of some attribute's items differ between the groups, so the answers cannot say which of them are the fair ones. "
                        + "Judge by the effects and by the items' content, and do not compare the groups' mastery of that attribute."
                )
            );
        }

        return (errors.OfEverybody(), groups, [.. warnings]);
    }

    // Blurred or dropped patterns show in everybody's answers to the shared items, which follow the mixture of the groups.
    private Doubts OfEverybody()
    {
        if (fit.Network.IsAvailable)
        {
            return new("", "", "", []);
        }

        var shared = responses.Renumbered(responses.ItemCount, j => fit.IsFreed(j) ? -1 : j).WithoutGroups();
        var counts = new ExpectedCounts(fit.Model, shared, map);
        var plain =
            tooCostly is null || fit.ParameterCount <= FitChecks.MostParameters ? StandardErrors.From(counts) : null;
        var everybody = fit with
        {
            Groups = [],
            ParameterCount = fit.ParameterCount - ((Sums.Length - 1) * (fit.Model.Patterns.Count - 1)),
        };
        var (sound, accuracy) = Soundness.Of(everybody, counts, plain, tooCostly);
        string Withheld(Func<StandardErrors, IEnumerable<Reported<double>>> part) =>
            plain is null
                ? ""
                : part(plain).Zip(part(sound!)).FirstOrDefault(pair => pair.First != pair.Second).Second?.Reason ?? "";
        double[] corrected = [.. accuracy.Attributes, accuracy.Test, accuracy.Class];
        return new(
            Withheld(errors => errors.Probabilities.SelectMany(item => item)),
            Withheld(errors => errors.Proportions),
            accuracy.Withheld,
            [.. counts.Accuracies.Zip(corrected, (before, after) => before - after)]
        );
    }

    private double[] Mean(Func<int, double[]> figures)
    {
        var mean = new double[fit.Model.Q.AttributeCount + 2];
        foreach (var (g, sums) in Sums.Index())
        {
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(
                figures(g),
                sums.Responses.TotalWeight / SampleSize,
                mean,
                mean
            );
        }

        return mean;
    }

    private double[] Excess(int refit)
    {
        var key = new RandomKey(fit.Settings.Seed).Split(long.MinValue + 1).Split(refit);

        // A key that follows from a group's answers leaves no trace of its name or place.
        Responses[] drawn =
        [
            .. Sums.Select(sums =>
                sums.Draw(sums.Responses.TotalWeight, key.Split((long)(1e6 * sums.Group.ShareRight)))
            ),
        ];
        var again = GroupEstimation.Freeing(fit, drawn, fit.Settings.FreedItems, map);
        return Mean(g => Refit.Excess(new(again.Groups[g].Model), Sums[g].List!.Table, drawn[g]));
    }

    // M2 holds at any consistent estimate, and the groups are independent. A small group's would be far from chi-square.
    private Reported<M2Test> M2(Reported<PairTables>[] tables)
    {
        int[] large = [.. Enumerable.Range(0, Sums.Length).Where(g => !fit.IsSmall(fit.Groups[g]))];
        if (responses.ComplexSurvey is not null || large.Length == 0)
        {
            return Reported<M2Test>.Not(
                large.Length == 0 ? "every group is small" : "a survey design ties the groups' tests together"
            );
        }

        Reported<M2Test>[] tests =
        [
            .. large.Select(g => networks[g]?.M2(tables[g].Value) ?? MarginTest.Run(Sums[g].List!, tables[g].Value)),
        ];
        if (tests.FirstOrDefault(test => !test.IsAvailable) is { } absent)
        {
            return absent;
        }

        var (m2, df) = (tests.Sum(test => test.Value.Statistic), tests.Sum(test => test.Value.DegreesOfFreedom));
        var scale = large.Zip(tests, (g, test) => test.Value.DegreesOfFreedom * tables[g].Value.MeanPersons()).Sum();
        double Rmsea(double noncentrality) => Math.Sqrt(Math.Max(noncentrality, 0) / scale);
        return Reported<M2Test>.Of(
            new(
                m2,
                df,
                ChiSquare.UpperTail(m2, df),
                Rmsea(m2 - df),
                Rmsea(ChiSquare.Noncentrality(m2, df, 0.95)),
                Rmsea(ChiSquare.Noncentrality(m2, df, 0.05))
            )
        );
    }

    /// <summary>Why each kind of figure would mislead, or empty; and the accuracy that everybody's fit overstates.</summary>
    private sealed record Doubts(string OfItems, string OfShares, string OfAccuracy, double[] Loss);
}
