namespace Slam.FSharp

open MathNet.Numerics.LinearAlgebra
open Slam.Core

/// Models with all their values.
[<RequireQualifiedAccess>]
module SlamModel =
    /// Equal shares, and items that rise from `low` without their attributes to `high` with all of them.
    let uniform (low: float) (high: float) (test: MeasurementModel) (patterns: AttributePattern seq) : SlamModel =
        SlamModel.FromEqualShares(ItemParameters.FromRange(test, low, high), patterns)

    /// The model with these patterns and shares in place of its own.
    let withShares (shares: (AttributePattern * float) seq) (model: SlamModel) : SlamModel =
        let patterns, proportions = List.unzip (List.ofSeq shares)
        SlamModel.From(model.Items, patterns, proportions)

    /// Θ: the chance of a right answer, with a row for each item and a column for each pattern.
    let theta (model: SlamModel) : Matrix<float> = TMatrix.Theta model

    /// p: the patterns' shares, in the order of Θ's columns.
    let proportions (model: SlamModel) : Vector<float> =
        CreateVector.DenseOfEnumerable model.Proportions

/// EM, PEM and FP-VEM one step at a time. A function without `With` runs on the calling thread.
[<RequireQualifiedAccess>]
module Estimator =
    /// The first state. The patterns of `start` are the candidates.
    let init (responses: Responses) (start: SlamModel) (estimator: Estimator) : EstimatorState =
        estimator.Init(Sample.From responses, start)

    /// The next state.
    let step (state: EstimatorState) : EstimatorState = state.Estimator.Step state

    /// This state and all that follow it, computed on demand and without end.
    let states (first: EstimatorState) : EstimatorState seq = first.Estimator.States first

    /// Like `states`, run as given.
    let statesWith (running: Running) (first: EstimatorState) : EstimatorState seq =
        Running.stream running (fun map -> first.Estimator.States(first, map))

    /// Steps, with acceleration, until the rule says stop.
    let run (rule: StoppingRule) (first: EstimatorState) : EstimatorResult = first.Estimator.Run(first, rule)

    /// Like `run`, run as given.
    let runWith (running: Running) (rule: StoppingRule) (first: EstimatorState) : EstimatorResult =
        Running.run running (fun map _ -> first.Estimator.Run(first, rule, map))

    /// The patterns whose proportion exceeds the paper's ρ = 1/(2N).
    let selected (state: EstimatorState) : AttributePattern list =
        List.ofSeq (state.Estimator.Selected state)
