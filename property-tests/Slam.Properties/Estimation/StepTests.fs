module Slam.Properties.StepTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators

let private small = {
    Bounds.small with
        Items = 6
        Patterns = 4
}

let private regrouped (joined: bool list) (model: SlamModel) =
    let items =
        joined
        |> List.take (model.Q.ItemCount - 1)
        |> List.scan (fun item joins -> if joins then item else item + 1) 0

    let test =
        MeasurementModel.FromModels(model.Q.AsSteps [ for item in items -> $"I{item}" ], model.Measurement.Models)

    let theta = [
        for row in 0 .. model.Q.ItemCount - 1 -> model.Items.Probabilities(row).ToArray()
    ]

    SlamModel.From(ItemParameters.FromProbabilities(test, theta), model.Patterns, model.Proportions)

/// A model whose rows are joined into items at random, with answers drawn from it.
let private cases =
    gen {
        let! model = (Arbitraries.model ItemModel.All small).Generator
        let! joined = Gen.listOfLength model.Q.ItemCount (Gen.elements [ true; false ])
        let! seed = Gen.choose (0, 1000)
        let stepped = regrouped joined model
        return stepped, Simulation.Draw(stepped, 40, RandomKey(int64 seed), 0.2).Responses
    }
    |> Arb.fromGen

let private scoresOf (q: QMatrix) (responses: Responses) = [
    for person in 0 .. responses.PersonCount - 1 -> StepAnswers.Scores(q, responses, person).ToArray()
]

/// Ma and de la Torre's (2016) chance of a score: the steps up to it are passed, and the next is failed.
let private chance (model: SlamModel) (pattern: AttributePattern) (item: int) (score: int) =
    model.Q.Steps.RowsOf item
    |> Seq.truncate (score + 1)
    |> Seq.mapi (fun step row ->
        let theta = model.Items.Probability(row, pattern)
        if step < score then theta else 1.0 - theta)
    |> Seq.fold (*) 1.0

let private joint (model: SlamModel) (scores: int[]) = [
    for pattern, share in Seq.zip model.Patterns model.Proportions ->
        scores |> Seq.mapi (chance model pattern) |> Seq.fold (*) share
]

let private everyScoreRow (q: QMatrix) =
    Seq.foldBack
        (fun top rows -> [
            for score in 0..top do
                for row in rows -> score :: row
        ])
        q.Steps.Counts
        [ [] ]
    |> List.map Array.ofList

[<Tests>]
let tests =
    testList "partial credit" [
        law "one-step items equal right/wrong items" 15 (Arbitraries.scenario ItemModel.All small)
        <| fun case ->
            let (q, test) = (case.Model.Q, case.Model.Measurement)
            let stepped = q.WithSteps(Seq.replicate q.ItemCount 1)

            let scores =
                StepAnswers.FromScores(stepped, Seq.init case.Responses.PersonCount case.Responses.Row)

            let answered = Seq.init scores.PersonCount scores.IsInformative |> Seq.contains true

            let fitOf (matrix: QMatrix) (responses: Responses) =
                PatternSelection.Fit(
                    responses,
                    MeasurementModel.FromModels(matrix, test.Models),
                    FitSettings.Default.WithMethod SelectionMethod.None
                )

            answered
            ==> lazy
                (stepped = q
                 && q.AsSteps q.ItemNames = q
                 && fitOf stepped scores =
                     fitOf q (Responses.FromRows(Seq.init case.Responses.PersonCount case.Responses.Row)))

        law "drawn steps are those of their scores" 60 cases
        <| fun (model, responses) -> StepAnswers.FromScores(model.Q, scoresOf model.Q responses) = responses

        law "the likelihood of the steps is the sequential model's of the scores" 60 cases
        <| fun (model, responses) ->
            let plain =
                scoresOf model.Q responses |> List.sumBy (joint model >> List.sum >> log)

            near 1e-9 plain (FittedModel.Of(model).Sum(responses, BlockMap.Sequential).ByPattern.Value.LogLikelihood)

        law "a score's predicted chance is its mean over the posterior" 40 cases
        <| fun (model, responses) ->
            let posterior = joint model (scoresOf model.Q responses).Head
            let items = [ 0 .. model.Q.Steps.Counts.Count - 1 ]

            let plain = [
                for item in items do
                    for score in 0 .. model.Q.Steps.Counts[item] ->
                        (Seq.map2
                            (fun pattern weight -> weight * chance model pattern item score)
                            model.Patterns
                            posterior
                         |> Seq.sum)
                        / List.sum posterior
            ]

            Predictor.FromModel(model).PredictScores(responses, [ for item in items -> PersonItem(0, item) ])
            |> Seq.collect id
            |> allNear 1e-9 plain

        law "a fold hides an item with all its steps" 40 cases
        <| fun (model, responses) ->
            let (folds, whole) =
                (AnswerFolds(responses, 3, RandomKey 5L, model.Q.Steps), scoresOf model.Q responses)

            let kept = [ for fold in 0..2 -> scoresOf model.Q (folds.Without fold) |> Array.concat ]

            Array.concat whole
            |> Array.indexed
            |> Array.forall (fun (at, score) ->
                List.sort [ for own in kept -> own[at] ] = [ Responses.Missing; score; score ])

        law "a replica leaves out the same items, and has steps of its own" 40 cases
        <| fun (model, responses) ->
            let replica =
                Replicas(responses, model.Q.Steps).Draw(FittedModel.Of model, RandomKey 3L)

            let gaps (rows: Responses) =
                scoresOf model.Q rows
                |> List.map (Array.map (min 0))
                |> List.filter (Array.contains 0)
                |> List.sort

            gaps replica = gaps responses
            && StepAnswers.FromScores(model.Q, scoresOf model.Q replica) = replica

        law "the local rank is that of the distribution of the scores" 40 cases
        <| fun (model, _) ->
            let rows = everyScoreRow model.Q

            // The distribution is linear in each share and each probability, so a difference is the derivative.
            let moved (slot: int) =
                let flat = model.Items.Flat.ToArray()
                flat[slot] <- flat[slot] + 1.0

                let other =
                    SlamModel(ItemParameters(model.Measurement, flat), model.Patterns, model.Proportions)

                [| for row in rows -> List.sum (joint other row) - List.sum (joint model row) |]

            let columns = [
                for l in 0 .. model.Patterns.Count - 1 -> [| for row in rows -> (joint model row)[l] |]
                for slot in 0 .. model.Items.Flat.Count - 1 -> moved slot
            ]

            model.Measurement.Models
            |> Seq.indexed
            |> Seq.forall (fun (row, kind) -> kind.IsSaturated || model.Q.Rows[row].Count < 2)
            ==> lazy
                (LocalRank.Of(model, Booklets.Of(model.Q, null)).Value.Rank + 1 =
                    TMatrix.Rank(MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfColumnArrays columns))
    ]
