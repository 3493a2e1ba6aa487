namespace Slam.Core;

/// <summary>
/// The diagnostics of a fit on its responses, each made when it is first asked for. Every person's posterior is that of
/// their own group, and a fit without groups is one group.
/// </summary>
internal sealed class Checks
{
    private const int MostItemsForM2 = 40;
    private const int MostItemsForPairs = 500;
    private const int MostParameters = 400;

    private readonly Responses everybody;

    /// <param name="fit">The fit.</param>
    /// <param name="responses">Those that were fitted.</param>
    /// <param name="map">Runs the blocks.</param>
    /// <param name="deferral">With this reason, the slow figures are left out.</param>
    public Checks(Fit fit, Responses responses, BlockMap? map, string? deferral = null)
    {
        (Fit, Model, everybody, Map) = (fit, fit.Fitted, responses, map ?? BlockMap.Sequential);
        Responses = fit.Attentive(responses, Map);
        Effort = fit.Settings.Budget with { Deferral = deferral };
        Sums = [.. fit.Parts().Zip(fit.PartsOf(Responses), (group, part) => group.Fitted.Sum(part, Map))];
    }

    public Fit Fit { get; }

    public FittedModel Model { get; }

    /// <summary>The answers that the model describes, which leaves out the careless.</summary>
    public Responses Responses { get; }

    public BlockMap Map { get; }

    public Effort Effort { get; }

    /// <summary>Each group's sums.</summary>
    public PosteriorSums[] Sums { get; }

    public double SampleSize => Sums.Sum(own => own.SampleSize);

    public double AnswersAnItem => Math.Round(Sums.Sum(own => own.Counts.Trials.Sum()), 1) / Responses.ItemCount;

    /// <summary>About how many persons answered both of two items. It is in such pairs that patterns show.</summary>
    public double PairsOfAnswers => AnswersAnItem * AnswersAnItem / SampleSize;

    /// <summary>The accuracy that the posteriors state, in the order of <see cref="PosteriorSums.Accuracies"/>.</summary>
    public double[] Stated => Mean(g => Sums[g].Accuracies);

    /// <summary>The accuracy that allows for the uncertainty of the parameters.</summary>
    public ClassificationAccuracy Accuracy => field ??= PromisedAccuracy.Of(this, everybody);

    /// <summary>The fit's own draws of the parameters, or new ones; none if they are not needed, or not affordable.</summary>
    public ValueList<ValueList<ParameterDraw>> Draws =>
        field ??=
            Fit.IsAveraged || (ParameterSampler.IsPlenty(Fit, everybody) && !Model.MayOmitPatterns(Fit.Settings))
                ? Fit.Draws
                : ParameterSampler.Draw(Fit, everybody, Map);

    public Doubts Doubts => field ??= Model.Doubt(this);

    /// <summary>Whether the standard errors are to be had within the effort.</summary>
    public bool HasErrors =>
        Effort.Unless(
            IsSmall && Responses.ItemCount <= Model.Quick.Items && Responses.PersonCount <= Model.Quick.Persons
        )
            is null;

    public GroupParameters Parameters =>
        field ??= new(Sums, [.. Fit.Parts().Select(group => group.Name)], Fit.Settings.FreedItems);

    /// <summary>The standard errors, before any doubt.</summary>
    public ParameterErrors Plain => field ??= new(Parameters, Responses);

    /// <summary>Those of the shared items and of everybody's shares, as far as they stand.</summary>
    public StandardErrors Errors =>
        field ??= Sound(0, [.. Sums.Select(own => own.SampleSize / SampleSize)], Fit.Model)
            .Unless(j => Fit.IsFreed(j) ? "each group has its own parameters for this item" : "", "");

    private bool IsSmall => IsQuick(Fit.ParameterCount, MostParameters);

    private bool IsShort => IsSmall && Responses.ItemCount <= MostItemsForM2;

    /// <summary>The errors of the items as one group meets them, and of the listed shares in a mixture of the groups.</summary>
    public StandardErrors Sound(int group, double[] mixture, SlamModel listed) =>
        Plain
            .Of(group, mixture, listed.Patterns.Count)
            .Unless(_ => Doubts.OfItems, Doubts.OfShares, keepsReasons: true);

    public ValueList<ValueList<ItemModelTest>> ModelTests() =>
        ItemModelTest.Of(Fit, Plain.Information, Errors, j => Parameters.Copies.Of(j, 0));

    /// <summary>The pairs are the groups' tables added up, and M2 the sum of the groups' own tests.</summary>
    public (ItemFit Items, ModelFit Model) Misfit()
    {
        var deferred = Effort.Unless(IsQuick(Responses.ItemCount, MostItemsForPairs));
        var own = Array.ConvertAll(Sums, sums =>
            deferred is null ? PairTables.Of(sums, Effort) : Reported<PairTables>.Not(deferred)
        );
        var tables = own.FirstOrDefault(one => !one.IsAvailable)
            ?? Reported<PairTables>.Of(PairTables.Added(Responses, [.. own.Select(one => one.Value)], Map));
        return (ItemFit.From(Sums, tables), ModelFit.From(tables, _ => M2(own)));
    }

    /// <summary>A suggested row of Q for each shared item.</summary>
    public ValueList<QSuggestion> Suggestions()
    {
        var none = Reported<double>.Not("the item is freed, and so is not one item to all groups");
        return
        [
            .. QValidation
                .Run(Model.Items, Sums)
                .Select(
                    (item, j) =>
                        Fit.IsFreed(j) && Model.Enumerated.IsAvailable
                            ? new(item.Current, item.Current, none, none)
                            : item
                ),
        ];
    }

    /// <summary>The groups' differences and the items' bias, if there are groups to compare.</summary>
    public GroupDiagnosis? Groups()
    {
        if (!Fit.IsGrouped())
        {
            return null;
        }

        var (bias, hasBiasedAnchors) = BiasSearch.Run(
            this,
            Effort.Unless(IsShort && Responses.PersonCount <= Model.Quick.BiasPersons)
        );
        return new GroupErrors(this).With(bias) with { HasBiasedAnchors = hasBiasedAnchors };
    }

    /// <summary>The groups' figures, weighted by their sizes.</summary>
    public double[] Mean(Func<int, double[]> figures)
    {
        var mean = new double[Model.Q.AttributeCount + 2];
        foreach (var (g, sums) in Sums.Index())
        {
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(figures(g), sums.SampleSize / SampleSize, mean, mean);
        }

        return mean;
    }

    private bool IsQuick(int size, int most) =>
        size <= most && Effort.Affords(Effort.ReportMatrix, (double)Responses.PersonCount * size * size);

    // M2 holds at any consistent estimate, and the groups are independent. A small group's would be far from chi-square.
    private Reported<M2Test> M2(Reported<PairTables>[] tables)
    {
        int[] large = [.. Enumerable.Range(0, Sums.Length).Where(g => !Fit.IsSmall(Fit.Parts()[g]))];
        var obstacle =
            !Sums[0].ByPattern.IsAvailable ? Sums[0].ByPattern.Reason
            : Effort.Unless(IsShort) is { } deferred ? deferred
            : large.Length == 0 ? "every group is small"
            : Sums.Length > 1 && Responses.ComplexSurvey is not null ? "a survey design ties the groups' tests together"
            : null;
        return obstacle is null
            ? MarginTest.Added([
                .. large.Select(g => (MarginTest.Run(Sums[g], tables[g].Value, Effort), tables[g].Value)),
            ])
            : Reported<M2Test>.Not(obstacle);
    }
}
