namespace Slam.Core;

/// <summary>A set of patterns refitted by EM, with its criterion. The rest is derived when first asked for.</summary>
internal sealed class Trial(SearchContext context, EstimatorState state)
{
    private const int MostFailures = 4;

    public SearchContext Context => context;

    public EstimatorState State => state;

    public double Criterion { get; } = context.Criterion.Of(state, context.Map);

    public ValueList<AttributePattern> Patterns => state.Layout.Patterns;

    public Share[] Shares =>
        [.. Patterns.Items.Select((pattern, l) => new Share(pattern, state.Statistics.ExpectedPersons[l]))];

    /// <summary>θ with a usable value in every combination, for scoring patterns outside the set.</summary>
    public double[] Theta => field ??= context.Prior.Smoothed(state.Counts.Successes.Items, state.Counts.Trials.Items);

    public Posteriors Posteriors =>
        field ??= Posteriors.Of(
            state.Sample,
            state.Layout,
            state.Theta,
            Proportion.Of(state.Potentials.Items),
            context.Map
        );

    /// <summary>Each pattern's expected answers.</summary>
    public Profile[] Profiles => field ??= ProfilesOf(Posteriors);

    /// <summary>This trial, with its further work run by that map.</summary>
    public Trial Through(BlockMap map) => map == context.Map ? this : new(context with { Map = map }, state);

    /// <summary>This set under a prior learned from its own item parameters, which makes another criterion.</summary>
    public Trial Calibrated() =>
        (context with { Criterion = context.Criterion with { Prior = BetaPrior.Learned(state.Counts) } }).Refit(
            Shares,
            state.Theta
        );

    /// <summary>Whether this is another set with a lower criterion, by more than the refits' slack.</summary>
    public bool Improves(Trial other) => Criterion < other.Criterion - 0.01 && Patterns != other.Patterns;

    /// <summary>The first improvement among all changes at once, their first half, and so on down to two.</summary>
    public Trial? FirstBatch<TChange>(TChange[] changes, Func<TChange[], Trial> make)
    {
        for (; changes.Length > 1; changes = changes[..(changes.Length / 2)])
        {
            if (make(changes) is var made && made.Improves(this))
            {
                return made;
            }
        }

        return null;
    }

    /// <summary>
    /// Keeps each change that improves on those before it, as it is or after relocation, until a few have failed. A
    /// change that an earlier one made impossible gives null.
    /// </summary>
    public Trial EachInTurn<TChange>(IEnumerable<TChange> changes, Func<Trial, TChange, Trial?> make)
    {
        var (best, failures) = (this, 0);
        foreach (var change in changes.TakeWhile(_ => failures < MostFailures))
        {
            if (make(best, change) is { } made)
            {
                made = made.Improves(best) ? made : Relocation.Settle(made);
                (best, failures) = made.Improves(best) ? (made, failures) : (best, failures + 1);
            }
        }

        return best;
    }

    private Profile[] ProfilesOf(Posteriors posteriors) =>
        context.Map.Map(Patterns.Count, l => Profile.Of(state.Sample.Rows, posteriors.Members[l]));
}
