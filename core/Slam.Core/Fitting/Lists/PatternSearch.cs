namespace Slam.Core;

/// <summary>Where a search over sets of patterns stands. Immutable; equal by content.</summary>
public sealed record SearchState
{
    internal SearchState(Trial trial, RandomKey key) => (Trial, Key) = (trial, key);

    /// <summary>The best set so far, with rough estimates: refit it by plain EM to report it.</summary>
    public SlamModel Model => Trial.State.Model;

    /// <summary>What the search minimises; close to EBIC. No step raises it.</summary>
    public double Criterion => Trial.Criterion;

    /// <summary>The steps that lowered the criterion.</summary>
    public int Improvements { get; internal init; }

    /// <summary>The restarts made.</summary>
    public int Restarts { get; internal init; }

    /// <summary>The latest restarts that found nothing better.</summary>
    public int FailedRestarts { get; internal init; }

    /// <summary>How many of those came back to this very set. Few do when the criterion has many minima.</summary>
    internal int Returns { get; init; }

    /// <summary>Whether no restart begins afresh, which could give the attributes other meanings.</summary>
    internal bool StaysNear { get; init; }

    internal Trial Trial { get; init; }

    internal RandomKey Key { get; }

    /// <inheritdoc/>
    public bool Equals(SearchState? other) =>
        other is not null
        && (Key, Improvements, Restarts, FailedRestarts, Returns)
            == (other.Key, other.Improvements, other.Restarts, other.FailedRestarts, other.Returns)
        && (Trial.State, Trial.Context.Space, Trial.Context.Criterion)
            == (other.Trial.State, other.Trial.Context.Space, other.Trial.Context.Criterion);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Criterion, Restarts);
}

/// <summary>
/// A search over sets of patterns that moves, drops, splits, relabels and adds them while a criterion close to EBIC
/// falls. It needs no list of candidates, so it works at any K.
/// </summary>
public static class PatternSearch
{
    /// <summary>The first state: the start's patterns, each taken to the nearest allowed class, and refitted.</summary>
    /// <param name="sample">The data.</param>
    /// <param name="start">Any model of the test; one pattern is enough.</param>
    /// <param name="settings">The allowed patterns, prerequisites, γ and seed are used.</param>
    /// <param name="map">How blocks of work are run.</param>
    public static SearchState Init(Sample sample, SlamModel start, FitSettings? settings = null, BlockMap? map = null)
    {
        settings ??= FitSettings.Default;
        var space = new PatternSpace(start.Measurement, settings.AllowedPatterns, settings.Prerequisites);
        var logSize = space.Classes(CandidateSet.MostUnscreened) is { } classes
            ? Math.Log(classes.Count)
            : space.LogSize();
        var context = SearchContext.From(sample, space, logSize, settings.Gamma, map ?? BlockMap.Sequential);
        var shares = start.Patterns.Zip(start.Proportions, (pattern, share) =>
            new Share(space.Nearest(pattern), share * sample.Size)
        );
        return new(context.Refit(shares, start.Items.Flat.Items).Calibrated(), new(settings.Seed));
    }

    /// <summary>
    /// Makes the first move that lowers the criterion. At a local minimum it restarts instead, and keeps what it finds
    /// only if that is better.
    /// </summary>
    public static SearchState Step(SearchState state, BlockMap? map = null) => StepWithInfo(state, map).State;

    /// <summary>The state that <see cref="Step"/> gives, with what happened on the way.</summary>
    public static Transition<SearchState, SearchStep> StepWithInfo(SearchState state, BlockMap? map = null)
    {
        Transition<SearchState, SearchStep> To(SearchState next, SearchMove move) =>
            new(next, new(move, state.Criterion - next.Criterion));

        var trial = state.Trial.Through(map ?? BlockMap.Sequential);

        // A restart ends at a local minimum, so single moves are of use only before the first.
        if (state.Restarts == 0 && Descent.Improve(trial) is var (moved, move))
        {
            return To(state with { Trial = moved, Improvements = state.Improvements + 1 }, move);
        }

        var found = Descent.Restart(trial, state.Restarts, state.Key.Split(state.Restarts), state.StaysNear);
        var restarted = found.Improves(trial)
            ? state with
            {
                Trial = found,
                Improvements = state.Improvements + 1,
                Restarts = state.Restarts + 1,
                FailedRestarts = 0,
                Returns = 0,
            }
            : state with
            {
                Trial = trial,
                Restarts = state.Restarts + 1,
                FailedRestarts = state.FailedRestarts + 1,
                Returns = state.Returns + (found.Patterns == trial.Patterns ? 1 : 0),
            };
        return To(restarted, SearchMove.Restart);
    }

    /// <summary>This state and all that follow it, computed on demand and without end.</summary>
    public static IEnumerable<SearchState> States(SearchState first, BlockMap? map = null)
    {
        for (var state = first; ; state = Step(state, map))
        {
            yield return state;
        }
    }
}
