/// The laws of the M-step, for every item model under every order.
module Slam.Properties.MStepTests

open System
open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Properties.ItemRules

type Counts = {
    Successes: float[]
    Trials: float[]
    /// Previous probabilities, which may lie anywhere, as after an extrapolation.
    Start: float[]
}

let private share = Gen.choose (0, 1000) |> Gen.map (fun n -> float n / 1000.0)

let private counts (groups: int) =
    gen {
        let trial =
            Gen.frequency [
                2, Gen.elements [ 0.0; 1e-6; 1e5 ]
                5, Gen.map (fun x -> 0.1 + 200.0 * x) share
            ]

        let! trials = Gen.arrayOfLength groups trial

        let! rates =
            Gen.arrayOfLength groups (Gen.frequency [ 1, Gen.elements [ 0.0; 1.0 ]; 4, share ])

        let! start = Gen.arrayOfLength groups (Gen.map (fun x -> 1.2 * x - 0.1) share)

        return {
            Successes = Array.map2 (*) trials rates
            Trials = trials
            Start = start
        }
    }

/// Counts, and others of the same size whose maxima serve as rivals within the model.
let private cases (model: ItemModel) =
    gen {
        let! required = Gen.choose (0, 5)
        let! own = counts (model.GroupCount required)
        let! rivals = Gen.listOfLength 8 (counts (model.GroupCount required))
        return own, rivals
    }
    |> Arb.fromGen

let private likelihood (counts: Counts) (theta: float[]) =
    Array.sum (Array.map3 (fun s n p -> s * log p + (n - s) * log (1.0 - p)) counts.Successes counts.Trials theta)

let private laws (model: ItemModel) (order: Monotonicity) =
    let maximize (counts: Counts) =
        let theta = Array.copy counts.Start
        model.Maximize(ReadOnlySpan counts.Successes, ReadOnlySpan counts.Trials, order, Span theta)
        theta

    testList $"{model}, {order}" [
        law "it ends within the model, wherever it starts" 150 (cases model) (fun (counts, _) ->
            belongs model order (maximize counts))

        // The likelihood is concave on the link, so a point that no step towards a rival improves is the maximum.
        law "no move within the model does better" 150 (cases model) (fun (counts, rivals) ->
            let best = maximize counts
            let reached = likelihood counts best

            List.allPairs (List.map maximize rivals) [ 1.0; 1e-2; 1e-4 ]
            |> List.forall (fun (rival, step) ->
                let mix own other =
                    offLink model ((1.0 - step) * onLink model own + step * onLink model other)

                likelihood counts (Array.map2 mix best rival)
                <= reached + 1e-9 * (1.0 + abs reached)))

        law "the maximum does not depend on the start" 150 (cases model) (fun (counts, rivals) ->
            let again =
                maximize {
                    counts with
                        Start = rivals.Head.Start
                }

            near 1e-9 (likelihood counts (maximize counts)) (likelihood counts again))

        law
            "counts that the model fits exactly give their rates in every estimable group"
            60
            (cases model)
            (fun (counts, rivals) ->
                let truth = maximize rivals.Head

                let trials =
                    counts.Trials |> Array.map (fun n -> if n < 1.0 then 0.0 else min n 200.0)

                let found =
                    maximize {
                        counts with
                            Successes = Array.map2 (*) trials truth
                            Trials = trials
                    }

                Seq.init truth.Length id
                |> Seq.forall (fun g -> not (model.IsEstimable(ReadOnlySpan trials, g)) || near 1e-5 truth[g] found[g]))

        law "it counts no more parameters than occupied groups or effects" 60 (cases model) (fun (counts, _) ->
            let occupied = counts.Trials |> Array.filter (fun n -> n > 0.0) |> Array.length
            let effects = model.Terms(counts.Trials.Length).Length
            let count = model.ParameterCount(ReadOnlySpan counts.Trials)

            count <= min occupied effects
            && count >= min occupied 2
            && (occupied < counts.Trials.Length || count = effects))
    ]

[<Tests>]
let tests =
    testList "conformance of the M-step" [ for model, order in Seq.allPairs ItemModel.All orders -> laws model order ]
