namespace Slam.FSharp

open Slam.Core
open Slam.Shell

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

/// The paper's screening, which proposes candidates in place of all 2^K patterns. The method is Gibbs or Variational.
[<RequireQualifiedAccess>]
module Screening =
    /// The first state, with every person at a random pattern.
    let init (method: ScreeningMethod) (seed: int64) (test: MeasurementModel) (responses: Responses) : ScreeningState =
        Screening.Init(Sample.From responses, test, RandomKey seed, method)

    /// One iteration, on the calling thread.
    let step (state: ScreeningState) : ScreeningState = Screening.Step state

    /// This state and all that follow it, computed on demand and without end.
    let states (first: ScreeningState) : ScreeningState seq = Screening.States first

    /// Like `states`, run as given.
    let statesWith (running: Running) (first: ScreeningState) : ScreeningState seq =
        Running.stream running (fun map -> Screening.States(first, map))

    /// The candidates that screening proposes, among all patterns: the options' allowed patterns and hierarchy do not count.
    let run (options: IFitPlan) (data: Dataset) : ScreeningResult =
        let settings = FitPlan.settings data.Q options

        let method =
            if settings.Screening = ScreeningMethod.Auto then
                ScreeningMethod.Gibbs
            else
                settings.Screening

        Running.run options.Plan.Running (fun map _ ->
            Screening.Run(
                Sample.From(data.Responses, map),
                FitPlan.measurement data.Q options,
                RandomKey settings.Seed,
                method,
                settings.Explore,
                map
            ))
