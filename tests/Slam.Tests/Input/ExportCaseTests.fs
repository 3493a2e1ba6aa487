/// The files in cases/ that imitate platforms' exports. Each must give the fit of its clean.csv and q.csv.
module Slam.Tests.ExportCaseTests

open System.IO
open Expecto
open Slam.Tests.Exports

let private file (case: string) (name: string) =
    Path.Combine(__SOURCE_DIRECTORY__, "cases", case, name)

let private fit (case: string) (responses: string) (q: string) (flags: string list) =
    slam (
        [ "fit"; file case responses; "--q"; file case q; "--json"; "--select"; "none" ]
        @ flags
    )

let private expectClean (case: string) (flags: string list) (outcome: Outcome) =
    let clean = fit case "clean.csv" "q.csv" flags

    let size (found: Outcome) =
        found.Json.GetProperty("persons").GetInt32(), (texts "items" found).Length, (texts "attributes" found).Length

    let likelihood (found: Outcome) =
        found.Json.GetProperty("logLikelihood").GetDouble()

    Expect.equal (size outcome) (size clean) "persons, items and attributes"
    expectNear 1e-6 (likelihood clean) (likelihood outcome) "log-likelihood"

let private fixedWidth = [ "--layout"; "strings"; "--id-width"; "5" ]

[<Tests>]
let tests =
    testList "input exports" [
        for case, responses, q, flags in
            [
                "long-answer-over-score", "blackboard.csv", "q.csv", []
                "forms-answer-over-points", "forms.csv", "q.csv", []
                "long-row-id-as-person", "log.csv", "q.csv", []
                "item-in-two-columns", "steps.txt", "kc.txt", []
                "item-in-two-columns", "steps.txt", "q.csv", [ "--item-column"; "Problem Name,Step Name" ]
                "kc-in-brackets", "clean.csv", "kc.txt", []
                "kc-with-comma", "clean.csv", "kc.txt", []
                "q-topic-over-skill", "clean.csv", "bank.csv", []
                "q-no-skill-code", "clean.csv", "questions.csv", []
                "points-in-header", "gradescope.csv", "q.csv", []
                "q-list-beside-binary-column", "clean.csv", "questions.csv", []
                "q-numeric-skill-header", "clean.csv", "crosstab.csv", []
                "log-with-many-flags", "log.csv", "q.csv", []
                "fixed-width-blanks", "data.dat", "q.csv", fixedWidth
                "zipgrade-column-sets", "zipgrade.csv", "q.csv", []
                "three-line-sequences", "train.csv", "q.csv", []
            ] do
            test $"the clean fit: {case}, {q}" { fit case responses q flags |> expectClean case [] }

        test "the clean fit: group-spellings" {
            let flags = [ "--group"; "g" ]

            fit "group-spellings" "stacked.csv" "q.csv" flags
            |> expectClean "group-spellings" flags
        }

        test "a key row is advised to be used, not to be left aside" {
            let refusal = fit "key-row-remedy" "raw.csv" "q.csv" []
            expectRefused [ "--key 2" ] refusal
            Expect.isFalse (refusal.Error.Contains "--ignore-lines") refusal.Error

            fit "key-row-remedy" "raw.csv" "q.csv" [ "--key"; "2" ]
            |> expectClean "key-row-remedy" []
        }

        test "fixed columns are told their flags" {
            fit "fixed-width-blanks" "data.dat" "q.csv" []
            |> expectRefused [ "--layout strings and --id-width" ]

            fit "fixed-width-blanks" "data.dat" "q.csv" fixedWidth[..1]
            |> expectRefused [ "--id-width" ]
        }

        test "the groups that a simulation writes are read back" {
            inTempFolder (fun folder ->
                let saved, drawn = Path.Combine(folder, "fit.json"), Path.Combine(folder, "drawn")

                (fit "group-apostrophe" "r.csv" "q.csv" [ "--group"; "g"; "--out"; folder ]).Json
                |> ignore

                let simulated =
                    slam [ "simulate"; "--fit"; saved; "--persons"; "80"; "--out"; drawn ]

                Expect.equal simulated.Status 0 simulated.Error
                let responses = Path.Combine(drawn, "responses.csv")
                Expect.stringContains (File.ReadAllText responses) "'-ELL" "guarded"
                Expect.hasLength (texts "persons" (slam [ "score"; saved; responses; "--json" ])) 80 "scored")
        }

        test "summaries say how the files were understood" {
            inTempFolder (fun folder ->
                let responses, q =
                    file "long-answer-over-score" "blackboard.csv", file "long-answer-over-score" "q.csv"

                let saved = Path.Combine(folder, "fit.json")

                for arguments in
                    [
                        [ "read"; responses; "--q"; q ]
                        [ "fit"; responses; "--q"; q; "--out"; folder ]
                        [ "show"; saved ]
                        [ "diagnose"; saved; responses ]
                    ] do
                    Expect.stringContains
                        (slam arguments).Output
                        "items \"Question ID\"; scores \"Auto Score\""
                        arguments.Head)
        }
    ]
