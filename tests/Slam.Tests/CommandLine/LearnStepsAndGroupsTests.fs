module Slam.Tests.LearnStepsAndGroupsTests

open System
open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp
open Slam.Tests.CommandLineExamples

/// The second steps of a and b need the other attribute.
let private truth =
    (qOf [ "10"; "01"; "01"; "10"; "10"; "01"; "10"; "01"; "11"; "11" ])
        .AsSteps([ "a"; "a"; "b"; "b"; "c"; "d"; "e"; "f"; "g"; "h" ])

let private items = truth.Steps.Names

/// Each person's school and scores. The south masters less.
let private persons = [
    for school, shares, seed in [ "north", [ 0.1; 0.2; 0.2; 0.5 ], 1L; "south", [ 0.4; 0.25; 0.25; 0.1 ], 2L ] do
        let chances = ItemParameters.FromRange(Q.under ItemModel.Dina truth, 0.1, 0.9)
        let model = SlamModel.From(chances, patterns [ "00"; "01"; "10"; "11" ], shares)
        let drawn = Simulation.Draw(model, 400, RandomKey seed).Responses
        for i in 0..399 -> school, Seq.toArray (StepAnswers.Scores(truth, drawn, i))
]

let private wide = [
    $"""school,{String.Join(",", items)}"""
    for school, scores in persons do
        $"""{school},{String.Join(",", scores)}"""
]

/// Runs `body` with a folder whose r.csv has these lines.
let private withResponses (lines: string list) (body: (string -> string) -> unit) =
    inTempFolder (fun folder ->
        let path name = Path.Combine(folder, name)
        File.WriteAllLines(path "r.csv", lines)
        body path)

let private fitting (path: string -> string) (more: string list) =
    slam ([ "fit"; path "r.csv"; "--partial-credit"; "--json" ] @ more)

let private fitOf (outcome: Outcome) =
    FitFile.FromJson(string outcome.Json).Value.Fit

let private grouped = [ "--group=school"; "--free=a" ]

[<Tests>]
let tests =
    testList "learning Q with steps and groups" [
        test "the learned Q has a row for each step, and its q·csv gives the same fit" {
            withResponses wide (fun path ->
                let learned =
                    fitOf (fitting path ([ "--attributes=1:3"; "--out"; path "out" ] @ grouped))

                let given = fitOf (fitting path ([ "--q"; path "out/q.csv" ] @ grouped))

                Expect.equal learned.Model.Q truth "Q"
                Expect.equal [ for group in learned.Groups -> group.Name ] [ "north"; "south" ] "groups"
                Expect.sequenceEqual learned.Settings.FreedItems [ 0; 1 ] "the freed steps"
                Expect.equal (learned.Model, learned.Groups) (given.Model, given.Groups) "the estimates"

                Expect.exists
                    learned.LearnedQ.Value.Identifiability.UnmetPremises
                    _.Contains("freed by group")
                    "no theorem covers freed items"

                let verified = (slam [ "verify"; path "out/fit.json"; path "r.csv"; "--json" ]).Json

                let holding = [
                    for claim in elements "claims" verified do
                        if string (field "status" claim) = "verified" then
                            string (field "name" claim)
                ]

                Expect.containsAll holding [ "groups"; "q-conditions" ] "claims"
                let report = File.ReadAllText(path "out/report.html")

                for part in [ "The learned Q"; "a:2"; "south"; "took everybody together"; "biased alike" ] do
                    Expect.stringContains report part "the report")
        }

        test "a revision mends the row of a later step" {
            withResponses wide (fun path ->
                let wrong = truth.WithRows(truth.Rows |> Seq.updateAt 1 (pattern "10"))
                File.WriteAllText(path "q.csv", QTable.Text wrong)
                let fit = fitOf (fitting path ([ "--q"; path "q.csv"; "--revise-q" ] @ grouped))

                Expect.equal (fit.Model.Q, fit.Groups.Count) (truth, 2) "Q and the groups"
                Expect.equal fit.LearnedQ.Value.Given.Value wrong "the given Q, read back"

                Expect.equal
                    [
                        for name, _ in QLearning.changes fit -> name.Item, name.Attribute, name.Required
                    ]
                    [ "a:2", "A1", false; "a:2", "A2", true ]
                    "changes")
        }

        test "every fold of cross-validation learns a row for each step" {
            withResponses wide (fun path ->
                let outcome = fitting path ([ "--attributes=2"; "--cross-validate=2" ] @ grouped)
                let analysis = FitFile.FromJson(string outcome.Json).Value
                let models = analysis.CrossValidation.Value.Models
                let responses = StepAnswers.FromScores(truth, List.map snd persons)
                let again = QLearning.Again(analysis.Fit, responses, BlockMap.Sequential).Q

                Expect.equal (again.Rows, again.Steps.Counts) (truth.Rows, truth.Steps.Counts) "a fold's Q"
                Expect.isLessThan models[0].Quality.LogLoss models[models.Count - 1].Quality.LogLoss "one ability")
        }

        test "a long table of scores gives the same Q" {
            let long = [
                "person,item,response"
                for i, (_, scores) in List.indexed persons do
                    for item, score in Seq.zip items scores do
                        $"p{i},{item},{score}"
            ]

            withResponses long (fun path -> Expect.equal (fitOf (fitting path [ "--attributes=2" ])).Model.Q truth "Q")
        }

        test "F# learns from scores with groups" {
            withResponses wide (fun path ->
                let options = {
                    ReadOptions.defaults with
                        Input = InputOptions.Default.WithPartialCredit().WithGroupColumn "school"
                }

                let data, analysis =
                    QLearning.readWith options (path "r.csv")
                    |> Result.defaultWith (failtestf "%O")
                    |> QLearning.learn (QRequest.Exactly 2) (Groups.free [ "c" ] FitOptions.defaults)

                Expect.equal (data.Q, analysis.Fit.Groups.Count) (truth, 2) "Q and the groups"
                Expect.equal (FitFile.FromJson(FitFile.ToJson analysis).Value) analysis "read back")
        }

        test "a column that holds no scores is refused as such" {
            withResponses wide (fun path ->
                let numbered =
                    List.mapi (fun i line -> (if i = 0 then "age," else $"{30 + i % 9},") + line) wide

                File.WriteAllLines(path "r.csv", numbered)

                fitting path [ "--attributes=2"; "--group=school" ]
                |> fun outcome -> { outcome with Output = "" }
                |> expectRefused [ "age"; "not a score from 0 to 20"; "--ignore 1" ])
        }

        test "steps that do not match the responses are a caller's mistake" {
            let responses = StepAnswers.FromScores(truth, List.map snd persons)

            for counts, name in [ [ 2; 2 ], "request"; [ 1; 1; 1; 1; 2; 2; 1; 1 ], "responses" ] do
                Expect.throwsC
                    (fun () -> QLearning.Learn(responses, QRequest.Exactly(2).WithSteps counts) |> ignore)
                    (fun problem -> Expect.equal (problem :?> ArgumentException).ParamName name "the argument")
        }
    ]
