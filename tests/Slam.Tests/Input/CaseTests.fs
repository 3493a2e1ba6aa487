/// The files in cases/, which imitate what platforms and other packages write, through the command line.
module Slam.Tests.CaseTests

open System.IO
open System.Text.Json
open Expecto
open Slam.Core
open Slam.Shell

let private file (case: string) (name: string) =
    Path.Combine(__SOURCE_DIRECTORY__, "cases", case, name)

/// The expected figures are those of a list, and the expected warnings those about the files.
let private fit (case: string) (responses: string) (flags: string list) =
    slam (
        [
            "fit"
            file case responses
            "--q"
            file case "q.csv"
            "--population=patterns"
            "--challenge=off"
            "--json"
        ]
        @ flags
    )

let private number (name: string) (json: JsonElement) = json.GetProperty(name).GetDouble()

let private texts (list: string) (name: string) (json: JsonElement) = [
    for element in json.GetProperty(list).EnumerateArray() -> string (element.GetProperty name)
]

/// The warnings about the files. Twelve persons also earn one about the sample.
let private notes (json: JsonElement) = [
    for code, message in List.zip (texts "warnings" "code" json) (texts "warnings" "message" json) do
        if code <> "small-sample" then
            message
]

let private expectFit (logLikelihood: float) (words: string list) (outcome: Outcome) =
    let json = outcome.Json
    Expect.equal (number "persons" json, texts "patterns" "pattern" json) (12.0, [ "00"; "10"; "11" ]) "the fit"
    expectNear 0.005 logLikelihood (number "logLikelihood" json) "log-likelihood"
    Expect.hasLength (notes json) words.Length $"notes: {notes json}"
    List.iter2 (fun note word -> Expect.stringContains note word "note") (notes json) words

let private expectClean = expectFit -13.19

let private expectRefusal (words: string) (outcome: Outcome) =
    Expect.equal outcome.Status 2 "exit status"
    Expect.stringContains outcome.Error words "message"

let private saved (folder: string) (case: string) (responses: string) (flags: string list) =
    let out = Path.Combine(folder, Path.GetRandomFileName())
    (fit case responses ([ "--out"; out ] @ flags)).Json |> ignore
    Path.Combine(out, "fit.json")

let private long = [ "--layout"; "long" ]

[<Tests>]
let tests =
    testList "input cases" [
        for case, responses, flags, words in
            [
                "second-header-row", "points.csv", [], [ "line 2 (\"Points Possible\")" ]
                "second-header-row", "labels.csv", [], [ "line 2 (\"Respondent\")" ]
                "long-columns-swapped", "r.csv", long, []
                "all-ones-q-column", "r.csv", [ "--q-ignore"; "Cat" ], []
                "long-unanswered-item", "r.csv", long, [ "Nobody answered Item7" ]
                "long-numbered-q", "r.csv", long, []
                "long-numbered-q", "rf.csv", long, []
                "long-without-flag", "r.csv", [], [ "--layout long" ]
                "points-out-of", "r.csv", [], []
                "moodle-average-row", "r.csv", [], [ "line 14 (\"Overall average\")" ]
            ] do
            test $"the clean fit: {case}, {responses}" { fit case responses flags |> expectClean words }

        for case, responses, flags, words in
            [
                "long-numbered-q", "r0.csv", long, "numbered from 0, and Q's from 1"
                "r-and-sas-files", "r.xpt", [], "SAS transport file"
                "r-and-sas-files", "bz.rda", [], "R data file"
                "r-and-sas-files", "xz.rda", [], "R data file"
            ] do
            test $"refused: {case}, {responses}" { fit case responses flags |> expectRefusal words }

        test "sorted columns are matched by number in a fit and in scoring" {
            fit "sorted-columns" "r_ok.csv" [] |> expectFit -13.20 []
            fit "sorted-columns" "r.csv" [] |> expectFit -13.20 [ "--by-position" ]

            inTempFolder (fun folder ->
                let model = saved folder "sorted-columns" "r_ok.csv" []
                let standIns = Path.Combine(folder, "v.csv")
                File.WriteAllText(standIns, File.ReadAllText(file "sorted-columns" "r.csv").Replace("Item", "V"))

                let score (path: string) =
                    (slam [ "score"; model; path; "--json" ]).Json.GetProperty "persons" |> string

                Expect.equal (score standIns) (score (file "sorted-columns" "r_ok.csv")) "scores")
        }

        test "the patterns have a sheet of their own" {
            let book = file "patterns-sheet" "book.xlsx"

            let arguments = [
                "fit"
                file "patterns-sheet" "r.csv"
                "--q"
                book
                "--patterns"
                book
                "--select"
                "none"
                "--challenge=off"
                "--json"
            ]

            slam arguments |> expectRefusal "--patterns-sheet"

            slam (arguments @ [ "--patterns-sheet"; "patterns" ])
            |> expectClean [ "The sheet \"q\" was read" ]
        }

        test "a column of ones in Q is named" {
            let note = List.exactlyOne (notes (fit "all-ones-q-column" "r.csv" []).Json)
            Expect.isTrue (note.Contains "Every item requires Cat" && note.Contains "--q-ignore") note
        }

        test "a Q of skill lists is checked" {
            let path = file "skill-list-q" "q.csv"
            Expect.stringContains (slam [ "check"; "--q"; path ]).Output "3 items (dina), 2 attributes" "summary"
            Expect.equal (DatasetReader.ReadQ path).Value.Q.Rows (patterns [ "10"; "01"; "11" ]) "Q"
        }

        test "a column of frequencies is named" {
            Expect.stringContains (notes (fit "frequency-column" "r.csv" []).Json).Head "--weights freq" "advice"
            Expect.equal (number "sampleSize" (fit "frequency-column" "r.csv" [ "--weights"; "freq" ]).Json) 100.0 "N"
        }

        test "a person without answers does not make other data" {
            inTempFolder (fun folder ->
                let case = "compare-empty-row"
                let without, with' = saved folder case "a.csv" [], saved folder case "b.csv" []
                let other = saved folder "sorted-columns" "r.csv" []
                Expect.equal (slam [ "compare"; without; with' ]).Status 0 "compared"

                Expect.equal
                    (slam [ "compare"; without; with'; "--responses"; file case "b.csv" ]).Status
                    0
                    "with the responses"

                slam [ "compare"; other; with' ] |> expectRefusal "different data"

                // As release 0.1.0 saved it.
                let earlier = Path.Combine(folder, "earlier.json")

                File.WriteAllLines(
                    earlier,
                    File.ReadAllLines with'
                    |> Array.filter (fun line -> not (line.Contains "countedHash"))
                )

                Expect.equal (slam [ "compare"; earlier; with'; without ]).Status 0 "with an earlier fit")
        }

        for model in [ "dina"; "dino"; "gdina"; "acdm" ] do
            test $"an item that requires nothing has one effect: {model}" {
                inTempFolder (fun folder ->
                    let path = saved folder "zero-q-row-effects" "r.csv" [ "--model"; model ]

                    let row =
                        File.ReadAllLines(path.Replace("fit.json", "items.csv"))
                        |> Array.filter (fun line -> line.StartsWith "Item7," && line.Contains "beta(")
                        |> Array.exactlyOne

                    Expect.stringContains row "beta(intercept)" "name"
                    expectNear 1e-6 0.75 (float (Array.last (row.Split ','))) "intercept"
                    let found = (FitFile.Read path).Value.Fit
                    let test = MeasurementModel.From(qOf [ "00" ], found.Model.Measurement.Models[6])
                    let again = ItemParameters.FromEffects(test, [ [| 0.75 |] ])
                    Expect.all (again.Probabilities 0) ((=) 0.75) "built from its effect")
            }

        for flags in [ []; [ "--starts"; "3" ] ] do
            test $"the search does not end below its own path: {flags}" {
                let json = (fit "auto-below-own-path" "r.csv" flags).Json
                Expect.isGreaterThan (number "logLikelihood" json) -182.68 "log-likelihood"
                Expect.contains (texts "warnings" "code" json) "small-sample" "warning"
            }
    ]
