using Slam.Core;

namespace Slam.Shell;

/// <summary>The options of <c>slam fit</c>, for <see cref="Analysis.Of"/>. Immutable; equal by content.</summary>
public sealed record AnalysisRequest
{
    private AnalysisRequest() { }

    /// <summary>What the tool does without flags.</summary>
    public static AnalysisRequest Default { get; } = new();

    /// <summary>The population, the method and the seed.</summary>
    public FitSettings Settings { get; private init; } = FitSettings.Default;

    /// <summary>One model for all items, or one for each row of Q. Unless they are named, a start keeps its own.</summary>
    public ValueList<ItemModel> Models { get; private init; } = [ItemModel.Dina];

    /// <summary>The rows of Q whose models are chosen from the data; null for all.</summary>
    internal ValueList<int>? ChosenItems { get; private init; } = [];

    /// <summary>Whether the models were named. Otherwise the items keep those of the settings' start.</summary>
    internal bool NamesModels { get; private init; }

    internal Monotonicity? Monotonicity { get; private init; }
    internal QRequest? Learning { get; private init; }
    internal bool RevisesQ { get; private init; }
    internal int Resamples { get; private init; }
    internal int Folds { get; private init; }

    /// <summary>This request with other settings.</summary>
    public AnalysisRequest WithSettings(FitSettings settings) => this with { Settings = settings };

    /// <summary>This request with one model for all items.</summary>
    public AnalysisRequest WithModel(ItemModel model) => WithModels([model]);

    /// <summary>This request with a model for each row of Q.</summary>
    public AnalysisRequest WithModels(IEnumerable<ItemModel> models) =>
        this with
        {
            Models = ValueList.From(models),
            NamesModels = true,
        };

    /// <summary>This request with the simplest adequate model for these rows of Q, by default all, in place of their own.</summary>
    public AnalysisRequest WithAutoModels(IEnumerable<int>? items = null) =>
        this with
        {
            ChosenItems = items is null ? null : ValueList.From(items),
        };

    /// <summary>This request with an order among each item's probabilities. Without one it is full, or the paper's under a named <see cref="FitSettings.Method"/>.</summary>
    public AnalysisRequest WithMonotonicity(Monotonicity order) => this with { Monotonicity = Require.Defined(order) };

    /// <summary>This request with a Q that is learned from the answers. The data's own Q only names the items.</summary>
    /// <param name="q">The number of attributes. Its model and monotonicity, unless they are the defaults, replace this request's.</param>
    public AnalysisRequest WithLearnedQ(QRequest q) =>
        this with
        {
            Learning = q,
            RevisesQ = false,
            Models = q.Model == ItemModel.Dina ? Models : [q.Model],
            Monotonicity = q.Monotonicity == default ? Monotonicity : q.Monotonicity,
        };

    /// <summary>This request with the entries of the data's Q changed where the answers clearly contradict them.</summary>
    public AnalysisRequest WithRevisedQ() => this with { Learning = null, RevisesQ = true };

    /// <summary>This request with a bootstrap of up to 100,000 resamples; 0 for none.</summary>
    public AnalysisRequest WithBootstrap(int count) => this with { Resamples = Require.InRange(count, 0, 100_000) };

    /// <summary>This request with a comparison on answers held out in 2 to 100 folds.</summary>
    public AnalysisRequest WithCrossValidation(int folds) => this with { Folds = Require.InRange(folds, 2, 100) };
}
