/// `slam score`, `slam diagnose`, `slam compare` and `--bootstrap`, as a user runs them.
module Slam.Tests.InferenceCommandTests

open System.IO
open System.Text.Json
open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.Fits

let private write (folder: string) (name: string) (lines: string seq) =
    let path = Path.Combine(folder, name)
    File.WriteAllLines(path, lines)
    path

let private joined (cells: 'T seq) =
    cells |> Seq.map string |> String.concat ","

let private table (responses: Responses) =
    joined threeAttributes.ItemNames :: List.map joined (rowsOf responses)

/// Fits the responses into a subfolder, and returns the paths of the fit and of the responses.
let private fitInto (folder: string) (name: string) (responses: Responses) (options: string list) =
    let rows =
        Seq.map2
            (fun item (row: AttributePattern) -> $"{item},{joined (row.ToArray())}")
            threeAttributes.ItemNames
            threeAttributes.Rows

    let q, data =
        write folder "q.csv" (Seq.append [ "item,A,B,C" ] rows), write folder $"{name}.csv" (table responses)

    let outcome =
        slam ([ "fit"; data; "--q"; q; "--out"; Path.Combine(folder, name) ] @ options)

    Expect.equal outcome.Status 0 outcome.Error
    Path.Combine(folder, name, "fit.json"), data

let private at (path: string) (element: JsonElement) =
    path.Split '.'
    |> Array.fold
        (fun (inner: JsonElement) step ->
            if System.Char.IsDigit step[0] && inner.ValueKind = JsonValueKind.Array then
                inner[int step]
            else
                inner.GetProperty step)
        element

let private number (path: string) (element: JsonElement) = (at path element).GetDouble()

let private text (path: string) (element: JsonElement) = (at path element).GetString()

let private sample = lazy (draw 500 1 (standard ItemModel.Gdina))

let private score =
    testList "score" [
        test "it repeats persons.csv, and its CSV and JSON hold the library's classification" {
            inTempFolder (fun folder ->
                let fit, data = fitInto folder "fit" sample.Value []

                let csv, json =
                    (slam [ "score"; fit; data ]).Output, (slam [ "score"; fit; data; "--json" ]).Json

                Expect.equal csv (File.ReadAllText(Path.Combine(folder, "fit", "persons.csv"))) "persons.csv"
                let lines = csv.TrimEnd().Split '\n'
                Expect.equal (lines[0], lines.Length) ("id,A,B,C,posterior,ties,answered,P(A),P(B),P(C)", 501) "shape"

                for i, person in
                    Seq.indexed (Classifier.FromFit(FitFile.Read(fit).Value.Fit).Classify(sample.Value).Persons) do
                    let shares = person.Mastery |> Seq.map (fun share -> $"%.6f{share}") |> joined

                    Expect.equal
                        lines[i + 1]
                        $"{i + 1},{joined (person.Pattern.ToArray())},%.6f{person.Posterior},0,16,{shares}"
                        "row"

                    let entry = at $"persons.{i}" json

                    Expect.equal
                        (text "id" entry, text "pattern" entry, number "posterior" entry, number "mastery.2" entry)
                        (string (i + 1), string person.Pattern, person.Posterior, person.Mastery[2])
                        "entry")
        }

        test "items are matched by name, and ids stay text that no spreadsheet runs" {
            inTempFolder (fun folder ->
                let fit, data = fitInto folder "fit" sample.Value []
                let ids = [ "student"; "007"; "=1+1"; "\"é, \"\"x\"\"\"" ]

                let reversed =
                    table sample.Value
                    |> Seq.map2 (fun id line -> $"{id},{joined (Array.rev ((line: string).Split ','))}") ids

                let arguments = [ "score"; fit; write folder "new.csv" reversed; "--id"; "student" ]

                let expected, actual =
                    (slam [ "score"; fit; data; "--json" ]).Json, (slam (arguments @ [ "--json" ])).Json

                Expect.equal [ for i in 0..2 -> text $"persons.{i}.id" actual ] [ "007"; "=1+1"; "é, \"x\"" ] "ids"
                Expect.equal (number "persons.2.posterior" actual) (number "persons.2.posterior" expected) "posterior"
                Expect.stringContains (slam arguments).Output "\n'=1+1," "a guarded formula")
        }

        test "batches of any size give the same bytes" {
            inTempFolder (fun folder ->
                let fit, _ = fitInto folder "fit" sample.Value []

                let model, data =
                    FitFile.Read(fit).Value.Fit.Model,
                    write folder "many.csv" (table (draw 9000 2 (standard ItemModel.Dina)))

                let bytes (size: int) =
                    use stream = new MemoryStream()

                    PersonScores.WriteJson(
                        model,
                        DatasetReader.ReadBatches(data, model.Q, batchSize = size) |> Seq.map _.Value,
                        stream
                    )

                    stream.ToArray()

                Expect.equal (bytes 700) (bytes 100_000) "bytes"

                Expect.equal
                    ((at "persons" (JsonElement.Parse(System.ReadOnlySpan(bytes 700)))).GetArrayLength())
                    9000
                    "persons")
        }

        test "a bad answer is named, prints nothing and leaves an earlier result; an input is never overwritten" {
            inTempFolder (fun folder ->
                let fit, data = fitInto folder "fit" sample.Value []

                let bad =
                    write folder "bad.csv" (table sample.Value @ [ joined (List.replicate 16 9) ])

                let earlier = write folder "scores.csv" [ "kept" ]

                for extra in [ []; [ "--json" ]; [ "--out"; earlier ] ] do
                    let outcome = slam ([ "score"; fit; bad ] @ extra)
                    Expect.equal (outcome.Status, outcome.Output) (2, "") "status and output"
                    Expect.stringContains outcome.Error "line 502" "the place"

                Expect.equal (File.ReadAllText earlier) "kept\n" "the earlier result"
                Expect.equal (slam [ "score"; fit; data; "--out"; data ]).Status 2 "an input as the result"
                Expect.equal (slam [ "score"; fit; data; "--out"; earlier ]).Status 0 "a good file"
                Expect.equal (File.ReadAllLines earlier).Length 501 "its rows")
        }
    ]

let private diagnoseCommand =
    testList "diagnose" [
        test "its JSON holds the library's diagnosis under the agreed names" {
            inTempFolder (fun folder ->
                let fit, data =
                    fitInto folder "fit" sample.Value [ "--item-model"; "Item10=llm"; "--select"; "none" ]

                let json, expected =
                    (slam [ "diagnose"; fit; data; "--json" ]).Json,
                    Diagnosis.Of(FitFile.Read(fit).Value.Fit, sample.Value)

                let m2, errors = expected.ModelFit.M2.Value, expected.StandardErrors

                for path, value in
                    [
                        "fit.m2", m2.Statistic
                        "fit.df", float m2.DegreesOfFreedom
                        "fit.p", m2.P
                        "fit.rmsea2", m2.Rmsea2
                        "fit.srmsr", expected.ModelFit.Srmsr.Value
                        "accuracy.test", expected.Accuracy.Test
                        "accuracy.attribute.1", expected.Accuracy.Attributes[1]
                        "items.0.standardErrors.slip", errors.Probabilities.[0].[1].Value
                        "items.9.standardErrors.01", errors.Probabilities.[9].[2].Value
                        "items.9.effects.2.standardError", errors.Effects.[9].[2].Value
                        "items.9.rmsd", expected.ItemFit.Rmsd[9].Value
                        "patterns.3.standardError", errors.Proportions[3].Value
                    ] do
                    Expect.equal (number path json) value path

                Expect.equal (text "items.9.name" json, text "items.9.suggestedQ" json) ("Item10", "110") "the item"

                Expect.stringContains
                    (slam [ "diagnose"; fit; data; "--all" ]).Output
                    "conditional on the selected"
                    "the summary")
        }

        test "what is not available is null with its reason, in the summary too" {
            inTempFolder (fun folder ->
                let fit, data =
                    fitInto folder "fit" (sample.Value.SelectPersons [ 0..7 ]) [ "--population=patterns" ]

                let json, summary =
                    (slam [ "diagnose"; fit; data; "--json" ]).Json, (slam [ "diagnose"; fit; data ]).Output

                Expect.equal (at "fit.m2" json).ValueKind JsonValueKind.Null "M2"
                Expect.stringContains (text "fit.notAvailable.m2" json) "10 persons" "its reason"
                Expect.stringContains summary "8 persons are too few" "the reason for the standard errors"
                Expect.isFalse (summary.Contains "NaN") "no NaN")
        }

        for model in [ "dina"; "llm" ] do
            test $"the booklets of TIMSS 2007 get every statistic of fit under {model}" {
                let data, q =
                    referenceFile "timss2007/responses.csv", referenceFile "timss2007/q.csv"

                let dataset = DatasetReader.Read(data, q).Value

                let fit =
                    PatternSelection.Fit(dataset.Responses, MeasurementModel.From(dataset.Q, ItemModel.Parse model))

                let diagnosis = diagnose fit dataset.Responses
                Expect.isTrue (diagnosis.ModelFit.M2.IsAvailable && diagnosis.ModelFit.Srmsr.IsAvailable) "model fit"
                Expect.all diagnosis.ItemFit.Rmsd _.IsAvailable "item fit"
                // Few persons on 15 attributes leave room for many patterns beside the selected ones.
                expectUnavailable "not selected" diagnosis.StandardErrors.Proportions[0]
            }
    ]

let private others =
    testList "compare and bootstrap" [
        test "nested fits are tested, and fits of other answers are refused" {
            inTempFolder (fun folder ->
                let fitted name responses model =
                    fst (fitInto folder name responses [ "--select"; "none"; "--model"; model ])

                let dina, gdina =
                    fitted "dina" sample.Value "dina", fitted "gdina" sample.Value "gdina"

                let json = (slam [ "compare"; gdina; dina; "--json" ]).Json
                let gain = number "fits.0.logLikelihood" json - number "fits.1.logLikelihood" json
                Expect.equal (number "tests.0.restricted" json, number "tests.0.df" json) (1.0, 18.0) "the test"
                expectNear 1e-9 (2.0 * gain) (number "tests.0.statistic" json) "its statistic"
                Expect.stringContains (slam [ "compare"; dina; gdina ]).Output "<0.0001" "the summary"
                let other = fitted "other" (draw 500 2 (standard ItemModel.Gdina)) "gdina"
                let refusal = slam [ "compare"; dina; other ]
                Expect.equal (refusal.Status, (slam [ "compare"; dina ]).Status) (2, 2) "statuses"
                Expect.stringContains refusal.Error "different data" "the reason")
        }

        test "a bootstrap and the effects are saved, read back equal and shown" {
            inTempFolder (fun folder ->
                let chain =
                    population 0.1 ItemModel.Llm threeAttributes (patterns [ "000"; "100"; "110"; "111" ])

                let fit, data =
                    fitInto folder "fit" (draw 400 3 chain) [ "--model"; "llm"; "--bootstrap"; "5" ]

                let dataset = DatasetReader.Read(data, Path.Combine(folder, "q.csv")).Value

                let expected =
                    Analysis
                        .RunAuto(
                            dataset,
                            MeasurementModel.From(dataset.Q, ItemModel.Llm).WithMonotonicity Monotonicity.Full
                        )
                        .WithBootstrap(dataset, 5)

                Expect.equal (FitFile.Read(fit).Value) expected "the analysis"
                let json = JsonElement.Parse(File.ReadAllText fit)
                Expect.equal (number "bootstrap.patterns.0.frequency" json) 1.0 "a frequency"

                Expect.equal
                    (number "items.9.effects.2.estimate" json)
                    (ItemEffect.Of(expected.Fit, 9)).[2].Estimate.Value
                    "an effect"

                Expect.stringContains
                    (File.ReadAllText(Path.Combine(folder, "fit", "items.csv")))
                    "beta(intercept)"
                    "items.csv"

                Expect.stringContains (slam [ "show"; fit ]).Output "Bootstrap: 5 resamples" "the summary")
        }
    ]

[<Tests>]
let tests = testList "inference commands" [ score; diagnoseCommand; others ]
