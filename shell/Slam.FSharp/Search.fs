namespace Slam.FSharp

open Slam.Core

/// The search over sets of patterns, one step at a time. A function without `With` runs on the calling thread.
[<RequireQualifiedAccess>]
module PatternSearch =
    /// The first state. Of the options, the allowed patterns, hierarchy, γ and seed count; the test is that of `start`.
    let init (options: IFitPlan) (responses: Responses) (start: SlamModel) : SearchState =
        PatternSearch.Init(Sample.From responses, start, FitPlan.settings start.Q options)

    /// Makes the first move that lowers the criterion, or else restarts.
    let step (state: SearchState) : SearchState = PatternSearch.Step state

    /// This state and all that follow it, computed on demand and without end.
    let states (first: SearchState) : SearchState seq = PatternSearch.States first

    /// Like `states`, run as given.
    let statesWith (running: Running) (first: SearchState) : SearchState seq =
        Running.stream running (fun map -> PatternSearch.States(first, map))
