/// Laws of prediction and of its measures.
module Slam.Properties.PredictionTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators

let private outcomes =
    Gen.zip (Gen.choose (0, 10) |> Gen.map (fun tenth -> float tenth / 10.0)) (Gen.elements [ true; false ])
    |> Gen.listOf
    |> Gen.map (fun rest -> (0.3, true) :: (0.6, false) :: rest)
    |> Arb.fromGen

[<Tests>]
let tests =
    testList "prediction" [
        law "a chance depends on no other pair" 20 (Enumeration.cases 6)
        <| fun case ->
            let predictor = Predictor.FromNetwork case.Truth

            let pairs = [
                for i in 0 .. case.Answers.PersonCount - 1 do
                    for j in 0 .. case.Answers.ItemCount - 1 -> PersonItem(i, j)
            ]

            let alone =
                pairs |> List.map (fun pair -> predictor.Predict(case.Answers, [ pair ])[0])

            allNear 1e-6 alone (predictor.Predict(case.Answers, List.rev pairs) |> Seq.rev)

        law "a stranger gets the population's chance" 20 (Enumeration.cases 1)
        <| fun case ->
            let (items, exact) =
                ([ 0 .. case.Answers.ItemCount - 1 ], Enumeration.joint case.Truth [||])

            let pairs = [ for j in items -> PersonItem(PersonItem.Stranger, j) ]

            let right item =
                exact
                |> Enumeration.mean (fun pattern ability -> case.Truth.Probability(item, pattern, ability))

            allNear 0.02 (List.map right items) ((Predictor.FromNetwork case.Truth).Predict(case.Answers, pairs))

        law "the AUC is the share of rightly ordered pairs, and the tenths hold every answer" 100 outcomes
        <| fun answers ->
            let quality = PredictionQuality.Of(List.map fst answers, List.map snd answers)
            let (right, wrong) = List.partition snd answers

            let ordered =
                List.allPairs right wrong
                |> List.averageBy (fun ((a, _), (b, _)) -> 0.5 + 0.5 * float (sign (a - b)))

            near 1e-12 ordered quality.Auc.Value
            && (quality.Calibration |> Seq.sumBy _.Count) = answers.Length

        law "a fold's answers, and no others, are hidden from its fit" 40 (Enumeration.cases 30)
        <| fun case ->
            let responses = case.Answers
            let all = Seq.init responses.PersonCount responses.Row |> Seq.concat |> Seq.toList

            let hides (folds: AnswerFolds) (fold: int) =
                let (kept, held) = (folds.Without fold, Array.map folds.Pair (folds.In fold))

                List.allPairs [ 0 .. responses.PersonCount - 1 ] [ 0 .. responses.ItemCount - 1 ]
                |> List.forall (fun (i, j) ->
                    kept.Answer(i, j) =
                        if Array.contains (PersonItem(i, j)) held then
                            Responses.Missing
                        else
                            responses.Answer(i, j))

            (responses.PersonCount > 5 && List.contains 0 all && List.contains 1 all)
            ==> lazy
                (let folds = AnswerFolds(responses, 3, RandomKey 5L)

                 List.forall (hides folds) [ 0..2 ]
                 && List.sumBy (folds.In >> Array.length) [ 0..2 ] =
                     (all |> List.filter ((<>) Responses.Missing)).Length)
    ]
