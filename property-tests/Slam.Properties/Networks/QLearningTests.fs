/// Laws of learning and revising Q.
module Slam.Properties.QLearningTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Shell

let private settings =
    FitSettings.Default.WithPopulation(PopulationKind.Network).WithLearnedEdges false

let private seeds =
    Gen.choose (0, 1_000_000) |> Gen.map (int64 >> RandomKey) |> Arb.fromGen

let private clear (key: RandomKey) =
    PopulationDesign.From(PopulationShape.Ability, 3, 800).WithNoise(0.1, 0.02).Draw key

[<Tests>]
let tests =
    testList "learning Q" [
        law "clear answers give the true Q, on any number of threads" 3 seeds
        <| fun key ->
            let drawn = clear key

            let learn (map: BlockMap) =
                QLearning.Learn(drawn.Persons.Responses, QRequest.Between(2, 4), settings, map)

            use threads = new ParallelBlockMap(3)
            let fit = learn BlockMap.Sequential

            QRecovery.Of(drawn.Items.Measurement.Q, fit.Model.Q).WrongEntries = 0
            && fit = learn threads

        law "a revision mends a wrong entry, and lists that alone" 5 seeds
        <| fun key ->
            let drawn = clear key
            let q = drawn.Items.Measurement.Q
            let extra = q.Rows[0].Complement().Attributes[0]
            let wrong = QMatrix.FromPatterns(q.Rows |> Seq.updateAt 0 (q.Rows[0].Flip extra))

            let fit =
                QLearning.Revise(drawn.Persons.Responses, MeasurementModel.From(wrong, ItemModel.Dina), settings)

            fit.Model.Q = q
            && [
                for change in fit.LearnedQ.Value.Changes -> change.Entry, change.IsAdded, change.Evidence > 10.0
            ] = [ QEntry(0, extra), false, true ]

        law
            "among few patterns, every entry that Γ does not depend on is marked free, and the fit reads back equal"
            3
            seeds
        <| fun key ->
            let drawn = SimulationDesign.TwoParameter(6, 400, 0.1).WithPatternCount(4).Draw key
            let data = Dataset.From(drawn.Model.Q, drawn.Responses)

            let analysis =
                Analysis.ReviseQ(data, null, FitSettings.Default.WithPopulation PopulationKind.Patterns)

            let found =
                LearningRecovery.Of(analysis.Fit, StudyTruth(drawn, BlockMap.Sequential))

            found.FreeMarked.GetValueOrDefault 1.0 = 1.0
            && not analysis.Fit.LearnedQ.Value.Identifiability.IsProved
            && FitFile.FromJson(FitFile.ToJson analysis).Value = analysis

        law "unrelated items get no skills" 3 seeds
        <| fun key ->
            let rows =
                key.Uniforms()
                |> Seq.map (fun draw -> if draw < 0.6 then 1 else 0)
                |> Seq.chunkBySize 10
                |> Seq.take 300

            let fit = QLearning.Learn(Responses.FromRows rows, QRequest.Exactly 3, settings)

            fit.LearnedQ.Value.Structure = AnswerStructure.None
            && fit.Model.Q.AttributeCount = 1
            && fit.Warnings |> Seq.exists (fun warning -> warning.Code = "no-structure")

        law "a step reports its changes, and leaves no row empty" 20 (Enumeration.cases 40)
        <| fun case ->
            let first =
                NetworkEstimator.Init(case.Answers, case.Truth.Measurement, RandomKey 2L)

            let step = QSearch.StepWithInfo first
            let (before, after) = (first.Model.Q.Rows, step.State.Model.Q.Rows)

            Seq.map2 (fun (one: AttributePattern) other -> one.DistanceTo other) before after
            |> Seq.sum
                =
                step.Info.Added.Count + step.Info.Dropped.Count
            && after |> Seq.forall (fun row -> row.Count > 0)
            && step.State = QSearch.Step first

        law "a row's likelihood is that of the item's answers given all others" 15 (Enumeration.cases 40)
        <| fun case ->
            let truth = NetworkModel.From(case.Truth.Items, case.Truth.Network)
            let (rows, test) = (ChainRows.Of(case.Answers, 1), truth.Measurement)
            let draws = PersonDraws.Of(truth.Expand(), rows, BlockMap.Sequential)
            let row = [| test.Q.AttributeCount - 1 |]
            let fitted = RowLikelihood(draws, ItemAnswers.Of(rows)[0], truth.Items, 0).Fit row

            let logs = [
                for answers in Seq.init case.Answers.PersonCount case.Answers.Row do
                    if answers[0] <> Responses.Missing then
                        let right =
                            Enumeration.joint truth (Array.updateAt 0 Responses.Missing answers)
                            |> Enumeration.mean (fun pattern _ -> fitted.Theta[if pattern.Has row[0] then 1 else 0])

                        log (if answers[0] = 1 then right else 1.0 - right)
            ]

            // Each person's 64 draws leave an error of a few hundredths.
            abs (fitted.LogLikelihood - List.sum logs)
            <= 0.1 * sqrt (1.0 + float logs.Length)
    ]
