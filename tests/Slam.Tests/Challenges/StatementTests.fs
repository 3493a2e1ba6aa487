/// What a reader is told of a fit's doubts, and statements that once were false.
module Slam.Tests.StatementTests

open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.Rivalry

let private report (analysis: Analysis) (data: Dataset) =
    Report.ForAnalysis(analysis, data.Responses).Html

let private expectBefore (first: string) (second: string) (text: string) =
    Expect.isTrue (text.Contains first && text.IndexOf first < text.IndexOf second) $"'{first}' before '{second}'"

/// The page of the person with the most right answers.
let private bestPage (fit: Fit) (responses: Responses) =
    let best =
        [ 0 .. responses.PersonCount - 1 ] |> List.maxBy (responses.Row >> Array.sum)

    PersonPages.Html(fit, "P", Feedback.Of(fit, responses.SelectPersons [ best ])[0])

let private plainlyMastered (page: string) =
    page.Split("<td>Mastered</td>").Length - 1

let private doubts =
    testList "doubts" [
        test "the summary and the report say first that one ability is enough" {
            let summary = ofOneAbility.Value.Summary()
            Expect.stringStarts (summary.TrimStart()) "Read this first" "the summary"
            expectBefore "One ability predicts these answers" "Prerequisites" summary
            expectBefore "One ability predicts as well" "What was found" (report ofOneAbility.Value oneAbility.Value)
            Expect.isFalse (ofExample.Value.Summary().Contains "Read this first") "a true model"
        }

        test "the report of a fit that M2 rejects says so first, even without any warning" {
            let data = dataOf (drawn Departure.Testlets (ability 4 1500) 1L)

            let analysis =
                Analysis.Of(data, AnalysisRequest.Default.WithSettings(FitSettings.Default.WithChallenges false))

            let page = report analysis data
            Expect.isEmpty (codes analysis.Fit) "warnings"
            expectBefore "M2, p &lt; 0.0001" "What was found" page
            Expect.isFalse (page.Contains "no warnings") "beside that"
        }

        test "a page says Mastered of settled attributes" {
            let page = bestPage ofExample.Value.Fit example.Value.Responses
            Expect.equal (plainlyMastered page) 6 "mastered"
            Expect.isFalse (page.Contains "doubt") "doubts"
        }

        test "a page says where the model misfits, and only there" {
            let data = dataOf (drawn Departure.Dino (ability 4 500) 1L)

            let warns (fit: Fit) (responses: Responses) =
                (bestPage fit responses).Contains "may be too sure"

            Expect.isTrue (warns (Analysis.Of data).Fit data.Responses) "DINO items"
            Expect.isFalse (warns ofExample.Value.Fit example.Value.Responses) "a true model"
        }

        test "a page never says plain Mastered where one ability is enough, also from a saved fit" {
            let saved = FitFile.FromJson(FitFile.ToJson ofOneAbility.Value).Value.Fit
            let page = bestPage saved oneAbility.Value.Responses
            Expect.equal (plainlyMastered page) 0 "mastered"
            expectBefore "does not tell these skills apart" "Seems mastered" page
        }

        for status, words in
            [
                MasteryStatus.Unsettled, "does not settle"
                MasteryStatus.Undetermined, "no question tests this skill on its own"
            ] do
            test $"a page marks an attribute that is {status}, and no other" {
                let saved = System.Text.Json.Nodes.JsonNode.Parse(FitFile.ToJson ofExample.Value)

                saved.["mastery"].[2].["status"] <-
                    System.Text.Json.Nodes.JsonValue.Create((string status).ToLowerInvariant())

                let page =
                    bestPage (FitFile.FromJson(saved.ToJsonString()).Value.Fit) example.Value.Responses

                Expect.equal (plainlyMastered page) 5 "mastered"
                Expect.stringContains page words "the doubt"
                Expect.stringContains page "6 mastered (1 of them in doubt)" "the count"
            }
    ]

/// Everybody takes the first half. Of the second, the stronger persons take one part and the weaker the other.
let private routed (isStronger: int -> int[] -> bool) =
    let truth =
        PopulationDesign(PopulationShape.Ability, QDesign.Random(3, 24), 2000).Draw(RandomKey 4L)

    let rows = [
        for i in 0..1999 do
            let row = truth.Persons.Responses.Row i
            let skipped = if isStronger i row then 2 else 3

            row
            |> Array.mapi (fun j answer -> if j / 6 = skipped then Responses.Missing else answer)
    ]

    let responses = Responses.FromRows rows
    let fit = PopulationSelection.Fit(responses, truth.Items.Measurement)
    fit, Diagnosis.Of(fit, responses)

let private falsehoods =
    testList "false statements" [
        test "a true model under a routed test is not rejected" {
            let fit, diagnosis = routed (fun _ row -> Array.sum row[..11] >= 6)
            Expect.contains (codes fit) "routed-items" "the warning"
            Expect.isEmpty (Challenges.Verdicts fit) "doubts about the model"
            Expect.isGreaterThan diagnosis.ModelFit.M2.Value.P 0.001 "p of M2"
        }

        test "booklets that were dealt in turn are not taken for routed" {
            Expect.isEmpty (codes (fst (routed (fun i _ -> i % 2 = 0)))) "warnings"
        }

        test "an item that is scored backwards is named, before the misfit that it causes" {
            let analysis = Analysis.Of(caseOf "reverse-keyed" "r.csv")

            let warning =
                analysis.Fit.Warnings
                |> Seq.find (fun warning -> warning.Code = "reversed-item")

            Expect.stringContains warning.Message "others on I02." "that item alone"
            expectBefore "I02" "The model misfits" (analysis.Summary())
        }

        test "a fair step is not flagged because one group never passes the next" {
            inTempFolder (fun folder ->
                let file = fixture "dif-score-absent-in-group"
                let reading = [ file "responses.csv"; "--partial-credit"; "--group"; "g" ]
                let saved = Path.Combine(folder, "fit.json")
                File.WriteAllText(saved, (slam ([ "fit" ] @ reading @ [ "--q"; file "q.csv"; "--json" ])).Output)
                let text = (slam ([ "diagnose"; saved ] @ reading)).Output
                Expect.stringContains text "Flagged for bias: Q1:2, of 12" "the flagged steps")
        }

        test "the verdict on Q under GDINA needs no item of an attribute's own, and grants that more ones fit as well" {
            let q =
                qOf [
                    for _ in 1..3 do
                        yield! [ "110"; "011"; "101" ]
                ]

            let truth =
                PopulationDesign(PopulationShape.Ability, QDesign.FromMatrix q, 300)
                    .WithModel(ItemModel.Gdina)
                    .Draw(RandomKey 1L)

            let settings =
                FitSettings.Default.WithMethod(SelectionMethod.None).WithChallenges false

            let fit =
                PopulationSelection.Fit(truth.Persons.Responses, truth.Items.Measurement, settings)

            let verdict = QVerdict.Of(fit, truth.Persons.Responses)
            Expect.isTrue verdict.IsProved verdict.Explanation
            Expect.stringContains verdict.Explanation "Two disjoint sets of items" "the condition"
            Expect.stringContains verdict.Explanation "A Q with more ones never fits worse" "its meaning"
        }
    ]

[<Tests>]
let tests = testList "statements" [ doubts; falsehoods ]
