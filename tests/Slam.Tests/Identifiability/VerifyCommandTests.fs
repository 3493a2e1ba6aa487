module Slam.Tests.VerifyCommandTests

open System.IO
open System.Text.Json
open System.Text.Json.Nodes
open System.Text.RegularExpressions
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp

let private example name =
    Path.Combine(repositoryRoot, "docs", "example", name)

let private fixture (path: string) =
    Path.Combine(__SOURCE_DIRECTORY__, path)

let private responses = example "responses.csv"

let private saved =
    lazy
        (slam [
            "fit"
            responses
            "--q"
            example "q.csv"
            "--select"
            "fpvem"
            "--grid=0.8"
            "--json"
        ])
            .Output

let private verify (text: string) (arguments: string list) =
    inTempFolder (fun folder ->
        let file = Path.Combine(folder, "fit.json")
        File.WriteAllText(file, text)
        slam ([ "verify"; file ] @ arguments))

let private having (status: string) (outcome: Outcome) = [
    for claim in JsonElement.Parse(outcome.Output).GetProperty("claims").EnumerateArray() do
        if claim.GetProperty("status").GetString() = status then
            claim.GetProperty("name").GetString()
]

let private edited (edit: JsonNode -> unit) =
    let root = JsonNode.Parse saved.Value
    edit root
    root.ToJsonString()

let private add (amount: float) (name: string) (node: JsonNode) =
    node[name] <- JsonValue.Create(node[name].GetValue<float>() + amount)

// fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
let rec private numbers (node: JsonNode) : JsonNode list =
    match node with
    | :? JsonObject as members -> members |> Seq.collect (_.Value >> numbers) |> List.ofSeq
    | :? JsonArray as items -> items |> Seq.collect numbers |> List.ofSeq
    | :? JsonValue when node.GetValueKind() = JsonValueKind.Number -> [ node ]
    | _ -> []

let private forgeries: (string * (JsonNode -> unit) * string) list = [
    "a criterion", add -1.0 "bic", "criteria"
    "the log-likelihood with its criteria",
    (fun root ->
        add 1.0 "logLikelihood" root
        List.iter (fun name -> add -2.0 name root) [ "aic"; "bic"; "ebic" ]),
    "log-likelihood"
    "two shares",
    (fun root ->
        add 0.01 "proportion" (root["patterns"][0])
        add -0.01 "proportion" (root["patterns"][1])),
    "stationarity"
    "the hierarchy", (fun root -> root.["hierarchy"].["edges"].AsArray().RemoveAt 0), "document"
    "the conclusion",
    (fun root -> root.["identifiability"].["conclusion"] <- JsonValue.Create "up-to-labels"),
    "identifiability"
    "the certificate",
    (fun root -> root.["identifiability"].["certificate"].["s1"].AsArray().Clear()),
    "identifiability"
    "the sample size to nothing", (fun root -> root["sampleSize"] <- JsonValue.Create 0), "document"
    "the hash", (fun root -> root["inputHash"] <- JsonValue.Create "0"), "input"
]

[<Tests>]
let tests =
    testList "slam verify" [
        test "with its responses a fit verifies, all but the path, the challenges and the tests of its orders" {
            let outcome = verify saved.Value [ responses; "--json" ]
            Expect.isTrue (outcome.Json.GetProperty("verified").GetBoolean()) "verified"
            Expect.equal (having "unchecked" outcome) [ "path"; "challenges"; "prerequisites" ] "unchecked"
            Expect.stringStarts (verify saved.Value [ responses ]).Output "No claim fails" "summary"
        }

        test "without them what rests on them is unchecked" {
            let outcome = verify saved.Value [ "--json" ]
            Expect.equal outcome.Status 0 "status"
            Expect.containsAll (having "verified" outcome) [ "criteria"; "identifiability" ] "verified"
            Expect.containsAll (having "unchecked" outcome) [ "log-likelihood"; "stationarity"; "design" ] "unchecked"
        }

        test "a tolerance that would pass any estimate leaves stationarity unchecked" {
            let loose = edited (fun root -> add 0.1 "tolerance" root["settings"])
            Expect.contains (having "unchecked" (verify loose [ responses; "--json" ])) "stationarity" "unchecked"
        }

        for name, edit, claim in forgeries do
            test $"changing {name} fails a claim, with status 3" {
                let outcome = verify (edited edit) [ responses; "--json" ]
                Expect.equal outcome.Status 3 "status"
                Expect.isFalse (JsonElement.Parse(outcome.Output).GetProperty("verified").GetBoolean()) "verified"
                Expect.contains (having "failed" outcome) claim "failed"
                Expect.stringContains outcome.Error claim "standard error"
            }

        test "every number of a saved fit is checked, but for unchecked claims and the record of how it was reached" {
            let data = Dataset.load responses (example "q.csv")

            let history =
                Regex
                    @"^\$\.(settings|candidates|startsAtBest|prerequisites|mastery\[\d+\]\.standardError|path\[\d+\]\.(tuning|proportions))"

            let places = numbers (JsonNode.Parse saved.Value) |> List.map _.GetPath()
            Expect.isGreaterThan places.Length 100 "places"

            for at, place in List.indexed places |> List.filter (snd >> history.IsMatch >> not) do
                let text =
                    edited (fun root ->
                        let node = (numbers root)[at]
                        let value = node.GetValue<float>()
                        node.ReplaceWith(if value = floor value then value + 1.0 else value * 0.99))

                let verification = SavedClaims.Of(JsonElement.Parse text, fun _ -> data)
                Expect.isFalse verification.Verified place
        }

        test "a fit of release 0.1.0 verifies, unless its verdict overlooked the booklets" {
            Expect.equal
                (slam [ "verify"; fixture "../CommandLine/Fixtures/fit-version-1.json" ]).Status
                0
                "a sound fit"

            let folder = fixture "Fixtures/disjoint-booklets"

            let outcome =
                slam [ "verify"; $"{folder}/fit-0.1.0.json"; $"{folder}/r.csv"; "--json" ]

            Expect.equal (outcome.Status, having "failed" outcome) (3, [ "design" ]) "called identifiable"
        }

        test "a survey's fit verifies with the columns that it names" {
            inTempFolder (fun folder ->
                let file = Path.Combine(folder, "survey.csv")

                let design row =
                    if row = 0 then "w,school" else $"{1 + row % 4},{row / 10}"

                File.WriteAllLines(file, File.ReadLines responses |> Seq.mapi (fun row line -> $"{line},{design row}"))
                let options = [ "--sampling-weights"; "w"; "--cluster"; "school"; "--json" ]
                let fit = (slam ([ "fit"; file; "--q"; example "q.csv" ] @ options)).Output
                let outcome = verify fit [ file; "--json" ]
                Expect.equal outcome.Status 0 outcome.Error
                Expect.containsAll (having "verified" outcome) [ "input"; "survey"; "stationarity" ] "verified"
                Expect.contains (having "unchecked" outcome) "effective-parameters" "unchecked"
                let other = verify fit [ file; "--strata"; "school"; "--json" ]
                Expect.containsAll (having "failed" other) [ "input"; "survey" ] "under another design")
        }

        test "a saved network verifies with its certificate, and what rests on sampling is unchecked" {
            let fit =
                slam [
                    "fit"
                    responses
                    "--q"
                    example "q.csv"
                    "--population"
                    "network"
                    "--max-iterations"
                    "12"
                    "--json"
                ]

            let outcome = verify fit.Output [ responses; "--json" ]
            Expect.equal (outcome.Status, having "failed" outcome) (0, []) "status"

            Expect.containsAll
                (having "verified" outcome)
                [ "network"; "log-likelihood"; "identifiability"; "design" ]
                "verified"

            Expect.containsAll (having "unchecked" outcome) [ "parameters"; "stationarity" ] "unchecked"
            let root = JsonNode.Parse fit.Output
            add -0.01 "listedShare" root["population"]
            Expect.equal (having "failed" (verify (root.ToJsonString()) [ "--json" ])) [ "network" ] "changed"
            add 1000.0 "logLikelihoodError" root["population"]
            let vague = verify (root.ToJsonString()) [ responses; "--json" ]
            Expect.contains (having "unchecked" vague) "log-likelihood" "with a huge error"
        }

        test "what was resampled is unchecked" {
            let options = [ "--select"; "none"; "--bootstrap"; "1"; "--cross-validate"; "2"; "--json" ]
            let folder = fixture "Fixtures/disjoint-booklets"
            let fit = slam ([ "fit"; $"{folder}/r.csv"; "--q"; $"{folder}/q.csv" ] @ options)
            let outcome = verify fit.Output [ $"{folder}/r.csv"; "--json" ]
            Expect.equal outcome.Status 0 outcome.Error
            Expect.containsAll (having "unchecked" outcome) [ "bootstrap"; "cross-validation" ] "unchecked"
        }

        test "what is no fit or no response file is bad input" {
            for outcome in
                [
                    verify saved.Value[..200] []
                    verify saved.Value [ "absent.csv" ]
                    slam [ "verify"; "-"; "-" ]
                ] do
                Expect.equal (outcome.Status, outcome.Output) (2, "") outcome.Error
        }

        test "F# requires the claims that it is told to" {
            let data = Dataset.load responses (example "q.csv")
            let analysis = FitFile.FromJson(saved.Value).Value

            let faults names =
                Verification.require names >> Result.mapError (List.map _.Name)

            Expect.equal (Verification.ofFit data analysis.Fit |> faults [ "stationarity" ]) (Ok()) "with the data"

            Expect.equal
                (Verification.ofAnalysis None analysis
                 |> faults [ "criteria"; "stationarity"; "misspelt" ])
                (Error [ "stationarity"; "misspelt" ])
                "without them"

            Expect.isError (Verification.ofFile ReadOptions.defaults None "absent.json") "no file"
        }
    ]
