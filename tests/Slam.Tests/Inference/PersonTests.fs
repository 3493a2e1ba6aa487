module Slam.Tests.PersonTests

open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.Fits

let private q =
    (qOf (List.collect (List.replicate 6) [ "100"; "010"; "001" ])).WithAttributeNames [
        "Add"
        "<i>Times</i>"
        "Share"
    ]

let private truth = population 0.1 ItemModel.Dina q (allPatterns 3)
let private fit = lazy (fitOf noSelection truth (draw 2000 1 truth))
let private answers (bits: string) = [| for bit in bits -> if bit = '.' then -1 else int bit - int '0' |]

let private share (level: float) (ps: Reported<float> seq) =
    ps |> Seq.averageBy (fun p -> if p.Value <= level then 1.0 else 0.0)

let private personFit =
    testList "person fit" [
        test "honest persons are flagged at the level, whatever they left out" {
            let network =
                PopulationSelection.Fit(draw 500 1 truth, truth.Measurement, FitSettings.Default.WithGeneralAbility())

            for name, own, persons in
                [
                    "complete", fit.Value, draw 2000 2 fit.Value.Model
                    "incomplete", fit.Value, Simulation.Draw(fit.Value.Model, 2000, RandomKey 3L, 0.2).Responses
                    "sampled",
                    network,
                    NetworkSimulation.Draw(network.Network.Value.Model, 2000, RandomKey 4L).Responses
                ] do
                expectNear 0.02 0.05 (share 0.05 (PersonFit.Of(own, persons))) name
        }

        test "a person is held against their own group's items" {
            let harder = [
                for row in rowsOf (draw 1000 5 truth) -> Array.mapi (fun j answer -> if j < 3 then 0 else answer) row
            ]

            let both =
                Responses.FromRows(rowsOf (draw 1000 6 truth) @ harder).WithGroups [
                    for i in 0..1999 -> $"G{i / 1000}"
                ]

            let grouped = fitOf (noSelection.WithFreedItems [ 0; 1; 2 ]) truth both

            let same =
                Responses.FromRows(List.replicate 2 (answers "000111111111111111")).WithGroups [ "G0"; "G1" ]

            let ps = PersonFit.Of(grouped, same)
            Expect.isGreaterThan ps[1].Value (2.0 * ps[0].Value) "where nobody passes the first three items"
        }

        test "a rare pattern fits, and answers that contradict each other do not" {
            let rare =
                fitOf
                    noSelection
                    truth
                    (draw
                        2000
                        1
                        (SlamModel.From(truth.Items, truth.Patterns, [ 0.47; 0.01; 0.01; 0.01; 0.01; 0.01; 0.01; 0.47 ])))

            let rows = [
                "000000111111000000"
                "101010101010101010"
                "10101010101010101."
                ".................."
            ]

            let ps = PersonFit.Of(rare, Responses.FromRows(List.map answers rows))
            Expect.isGreaterThan ps[0].Value 0.5 "a pattern of one in a hundred"
            Expect.isLessThan ps[1].Value 0.01 "complete"
            Expect.isLessThan ps[2].Value 0.01 "incomplete"
            expectUnavailable "no item" ps[3]
        }
    ]

let private pages =
    testList "pages" [
        test "a skill is decided only by the person's own answers, and waits for its prerequisite" {
            let ordered =
                fitOf (noSelection.WithPrerequisites [ Prerequisite(0, 1) ]) truth (draw 2000 1 truth)

            let rows = [ "000000000000111111"; "111111000000101010"; "000000......111111" ]
            let all = Feedback.Of(ordered, Responses.FromRows(List.map answers rows))
            let states (person: int) = [ for skill in all[person].Skills -> skill.State ]
            Expect.equal (states 0) [ SkillState.NotYet; SkillState.NotYet; SkillState.Mastered ] "plain answers"
            Expect.sequenceEqual all[0].LearnNext [ 0 ] "the prerequisite comes first"
            Expect.sequenceEqual all[1].LearnNext [ 1 ] "then what needs it"
            Expect.sequenceEqual all[1].CheckNext [ 2 ] "mixed answers"
            Expect.isLessThan all.[2].Skills.[1].Probability 0.2 "the others lack it"
            Expect.equal (states 2).[1] SkillState.Undecided "but no answer shows it"
        }

        test "ids become safe and distinct file names, and stay text" {
            inTempFolder (fun folder ->
                let at (name: string) = Path.Combine(folder, name)

                let ids = [
                    "Ann"
                    "ann"
                    "Ann"
                    "../up"
                    "<b>x</b>"
                    "NUL"
                    "-a.b"
                    "李明"
                    String.replicate 300 "é"
                ]

                let rows =
                    ids
                    |> List.mapi (fun i id ->
                        $"{id},"
                        + String.concat
                            ","
                            (Seq.map string (if i = 0 then "101010101010101010" else "111111111111000000")))

                File.WriteAllLines(at "r.csv", ("id," + String.concat "," q.ItemNames) :: rows)
                FitFile.Save(Analysis.FromFit fit.Value, at "fit.json")

                let score (more: string list) =
                    slam ([ "score"; at "fit.json"; at "r.csv"; "--person-fit" ] @ more)

                let run = score [ "--reports"; at "pages" ]
                Expect.equal run.Output (score []).Output "the scores are printed as without pages"
                Expect.stringEnds (run.Output.Split('\n')[0]) ",fitP" "the header"

                let files = [
                    for line in Array.tail (File.ReadAllLines(at "pages/index.csv")) -> line.Split(',')[1]
                ]

                Expect.equal
                    files
                    [
                        for stem in
                            [
                                "Ann"
                                "ann~2"
                                "Ann~3"
                                "___up"
                                "_b_x__b_"
                                "_NUL"
                                "_a_b"
                                "李明"
                                String.replicate 40 "é"
                            ] -> stem + ".html"
                    ]
                    "the names"

                let page (person: int) =
                    File.ReadAllText(at $"pages/{files[person]}")

                Expect.stringContains (page 4) "&lt;b&gt;x&lt;/b&gt;" "the id"
                Expect.isFalse ((page 4).Contains "<b>x" || (page 4).Contains "<i>") "no markup from the data"
                Expect.stringContains (page 4) "Work on <b>Share</b>" "what to learn"
                Expect.equal [ for person in 0..1 -> (page person).Contains "with care" ] [ true; false ] "the caution"

                Expect.isLessThan
                    ((score [ "--json" ]).Json.GetProperty("persons").[0].GetProperty("fitP").GetDouble())
                    0.01
                    "fitP"

                File.WriteAllText(at "pages/old.html", "")
                Expect.stringContains (score [ "--reports"; at "pages" ]).Error "old.html" "an earlier run's page")
        }
    ]

[<Tests>]
let tests = testList "persons" [ personFit; pages ]
