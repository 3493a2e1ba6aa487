/// What it means for an item's probabilities to belong to a model, written from the paper's definitions.
module Slam.Properties.ItemRules

open Slam.Core

let orders = [ Monotonicity.Capable; Monotonicity.Full; Monotonicity.None ]

let onLink (model: ItemModel) (theta: float) =
    match model.Name with
    | "lcdm"
    | "llm" -> log (theta / (1.0 - theta))
    | "rrum" -> log theta
    | _ -> theta

let offLink (model: ItemModel) (value: float) =
    match model.Name with
    | "lcdm"
    | "llm" -> 1.0 / (1.0 + exp -value)
    | "rrum" -> exp value
    | _ -> value

let private additive (model: ItemModel) (theta: float[]) =
    let value group =
        onLink model theta[group] - onLink model theta[0]

    seq { 1 .. theta.Length - 1 }
    |> Seq.forall (fun group -> near 1e-7 (value (group &&& -group) + value (group &&& (group - 1))) (value group))

let private ordered (order: Monotonicity) (theta: float[]) =
    let groups = [ 0 .. theta.Length - 1 ]

    let binds (lower, upper) =
        match order with
        | Monotonicity.Full -> lower &&& upper = lower
        | Monotonicity.Capable -> upper = theta.Length - 1
        | _ -> false

    List.allPairs groups groups
    |> List.filter binds
    |> List.forall (fun (lower, upper) -> theta[lower] <= theta[upper] + 1e-12)

/// Within the bounds, in order, and without interactions where the model has none.
let belongs (model: ItemModel) (order: Monotonicity) (theta: float[]) =
    Array.forall (fun value -> value >= 1e-4 && value <= 1.0 - 1e-4) theta
    && ordered order theta
    && (not (List.contains model.Name [ "acdm"; "llm"; "rrum" ]) || additive model theta)

let allBelong (model: SlamModel) =
    model.Measurement.Models
    |> Seq.indexed
    |> Seq.forall (fun (j, item) ->
        belongs item model.Measurement.Monotonicity (model.Items.Probabilities(j).ToArray()))

/// p(α) P(R | α) for each pattern.
let joint (model: SlamModel) (answers: int[]) = [
    for held, share in Seq.zip model.Patterns model.Proportions ->
        answers
        |> Array.mapi (fun j answer ->
            match answer with
            | 1 -> model.Items.Probability(j, held)
            | 0 -> 1.0 - model.Items.Probability(j, held)
            | _ -> 1.0)
        |> Array.fold (*) share
]

let logLikelihood (model: SlamModel) (responses: Responses) =
    Seq.sum (
        Seq.init responses.PersonCount (fun i -> responses.Weight i * log (List.sum (joint model (responses.Row i))))
    )
