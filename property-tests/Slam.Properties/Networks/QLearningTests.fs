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

        classifiedLaw
            "among few patterns, every entry that Γ does not depend on is marked free, and the fit reads back equal"
            3
            seeds
            [ ("has such entries", 1.0) ]
        <| fun key ->
            let drawn = SimulationDesign.TwoParameter(6, 400, 0.1).WithPatternCount(4).Draw key
            let data = Dataset.From(drawn.Model.Q, drawn.Responses)

            let analysis =
                Analysis.ReviseQ(data, null, FitSettings.Default.WithPopulation PopulationKind.Patterns)

            let found =
                LearningRecovery.Of(analysis.Fit, StudyTruth(drawn, BlockMap.Sequential))

            [
                if found.FreeMarked.HasValue then
                    "has such entries"
            ],
            found.FreeMarked.GetValueOrDefault 1.0 = 1.0
            && not analysis.Fit.LearnedQ.Value.Identifiability.IsProved
            && FitFile.FromJson(FitFile.ToJson analysis).Value = analysis

        law "groups leave the learned Q as it is, and get the fit that they would with that Q given" 3 seeds
        <| fun key ->
            let everybody = (clear key).Persons.Responses

            let grouped =
                everybody.WithGroups [ for i in 1 .. everybody.PersonCount -> $"{i % 3}" ]

            let (request, freeing) = (QRequest.Exactly 3, settings.WithFreedItems [ 0 ])
            let pooled = QLearning.Learn(everybody, request, settings)
            let fit = QLearning.Learn(grouped, request, freeing)
            let given = PopulationSelection.Fit(grouped, pooled.Model.Measurement, freeing)

            fit.Groups.Count = 3
            && (fit.Model, fit.Groups) = (given.Model, given.Groups)
            && fit.LearnedQ.Value.Certainty = pooled.LearnedQ.Value.Certainty

        law "steps get the rows that items with the same missing answers would" 3 seeds
        <| fun key ->
            let drawn = clear key
            let (test, counts) = (drawn.Items.Measurement, [ 2; 3; 1; 2; 1; 1; 1; 1 ])

            let q =
                test.Q.AsSteps(counts |> List.mapi (fun j count -> List.replicate count $"I{j}") |> List.concat)

            // An item's score is the number of its rows that are right before the first wrong one.
            let scores (answers: int array) =
                Array.init counts.Length (fun j ->
                    q.Steps.RowsOf j |> Seq.takeWhile (fun row -> answers[row] = 1) |> Seq.length)

            let responses =
                StepAnswers.FromScores(q, Seq.init 800 (drawn.Persons.Responses.Row >> scores))

            let plain = QLearning.Learn(responses, QRequest.Exactly 3, settings)
            let fit = QLearning.Learn(responses, QRequest.Exactly(3).WithSteps counts, settings)

            List.ofSeq fit.Model.Q.Steps.Counts = counts
            && fit.Model.Q.AttributeCount = 3
            && (fit.Model.Q.Rows, fit.LearnedQ.Value.Certainty) = (plain.Model.Q.Rows, plain.LearnedQ.Value.Certainty)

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
            let draws = FittedModel.Of(truth).EqualDraws(rows, BlockMap.Sequential)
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
