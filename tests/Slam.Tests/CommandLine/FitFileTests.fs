module Slam.Tests.FitFileTests

open System
open System.IO
open System.Text.Json.Nodes
open Expecto
open Slam.Cli
open Slam.Core
open Slam.Shell
open Slam.Tests.CommandLineExamples

let private fixture =
    Path.Combine(__SOURCE_DIRECTORY__, "Fixtures", "fit-version-1.json")

let private show (text: string) =
    inTempFolder (fun folder ->
        let file = Path.Combine(folder, "saved.json")
        File.WriteAllText(file, text)
        slam [ "show"; file ])

let private edited (edit: JsonNode -> unit) =
    let root = JsonNode.Parse(File.ReadAllText fixture)
    edit root
    root.ToJsonString()

let private set (name: string) (json: string) (node: JsonNode) = node[name] <- JsonNode.Parse json

let private first (name: string) (node: JsonNode) = node[name].AsArray()[0]

let private children (node: JsonNode) : JsonNode list =
    match node with
    | :? JsonObject as members -> members |> Seq.choose (_.Value >> Option.ofObj) |> List.ofSeq
    | :? JsonArray as items -> List.ofSeq items
    | _ -> []

let private descendants (root: JsonNode) : JsonNode list =
    children root
    |> List.unfold (fun level ->
        if level.IsEmpty then
            None
        else
            Some(level, List.collect children level))
    |> List.concat

let private damages: (string * (JsonNode -> unit) * string) list = [
    "a newer format", set "formatVersion" "99", "newer"
    "no format version", (fun root -> root.AsObject().Remove "formatVersion" |> ignore), "not a Slam fit"
    "a missing field", (fun root -> root.AsObject().Remove "items" |> ignore), "'items' is missing"
    "a short pattern", first "patterns" >> set "pattern" "\"0\"", "'patterns[0].pattern'"
    "a changed proportion", first "patterns" >> set "proportion" "0.9", "sum to 1"
    "a changed guess", first "items" >> set "guess" "0.4", "'items[0].guess'"
    "a changed log-likelihood", set "logLikelihood" "-1", "'aic'"
    "an unknown model", first "items" >> set "model" "\"rasch\"", "'items[0].model'"
]

[<Tests>]
let tests =
    testList "fit file" [
        for model in ItemModel.All do
            test $"a {model} analysis reads back equal, bit for bit" {
                withChain (fun folder fit ->
                    File.AppendAllLines(fit[1], [ "absent" + String(',', 15) ])
                    let data = DatasetReader.Read(fit[1], fit[3], InputOptions(IdColumn = "id")).Value

                    let settings =
                        FitSettings(
                            Method = SelectionMethod.Pem,
                            Grid = ValueList.From [ -0.1; -2.0 ],
                            Prerequisites = ValueList.From [ Prerequisite(0, 1) ],
                            Seed = Int64.MinValue
                        )

                    let measurement = MeasurementModel.From(data.Q, model)
                    let analysis = Analysis.Run(data, measurement, settings).WithBootstrap(data, 2)
                    let file = Path.Combine(folder, "saved.json")
                    FitFile.Save(analysis, file)
                    let read = FitFile.Read(file).Value
                    Expect.isNonEmpty analysis.InputWarnings "the case has a warning"
                    Expect.equal read analysis "analysis"
                    Expect.equal (FitFile.ToJson read) (File.ReadAllText file) "text")
            }

        test "the hash follows the data" {
            withChain (fun _ fit ->
                let hash () =
                    (slam (fit @ [ "--json" ])).Json |> field "inputHash" |> string

                let before = hash ()
                Expect.equal (hash ()) before "the same data"
                File.AppendAllLines(fit[1], [ "extra" + String.replicate 15 ",1" ])
                Expect.notEqual (hash ()) before "one more person")
        }

        // Never regenerate the fixture: it stands for the files that users have saved.
        test "a version 1 file opens" {
            let analysis = FitFile.Read(fixture).Value
            let model = analysis.Fit.Model
            Expect.equal model.Patterns (patterns chain) "patterns"
            Expect.sequenceEqual model.Q.AttributeNames skills "attributes"
            Expect.equal model.Proportions[1] 0.26607723356513185 "a proportion"
            Expect.equal (model.Items.Probability(9, pattern "100")) 0.08873989069228304 "a GDINA probability"
            Expect.sequenceEqual analysis.Fit.Estimable[9] [ true; true; false; true ] "estimable groups"
            Expect.equal analysis.Fit.LogLikelihood -2413.223192459845 "log-likelihood"
            Expect.equal (analysis.Fit.Settings.Seed, analysis.Fit.Path[1].Tuning) (5L, -3.0) "seed and path"
            Expect.equal analysis.Identifiability.Conclusion Conclusion.Identifiable "verdict"
            Expect.equal analysis.Bootstrap.Value.Resamples 10 "bootstrap"
            Expect.equal analysis.InputWarnings[0].Code "empty-person" "warning"
        }

        test "unknown fields, other spacing and a byte order mark are accepted" {
            let text = "\uFEFF" + edited (set "addedLater" "[1]")
            Expect.equal (show text) (slam [ "show"; fixture ]) "summary"
        }

        for name, edit, message in damages do
            test $"{name} is refused" { show (edited edit) |> expectRefused [ "saved.json"; message ] }

        test "a cut, empty, foreign or absent file is refused" {
            show (File.ReadAllText(fixture)[..900])
            |> expectRefused [ "saved.json"; "line "; "damaged" ]

            show "" |> expectRefused [ "saved.json" ]
            show "[1, 2]" |> expectRefused [ "not a Slam fit" ]
            slam [ "show"; "absent.json" ] |> expectRefused [ "absent.json" ]
        }

        test "any value replaced by another gives a summary or a refusal" {
            let places = (descendants (JsonNode.Parse(File.ReadAllText fixture))).Length
            Expect.isGreaterThan places 100 "places"

            for place in 0 .. places - 1 do
                let text =
                    edited (fun root -> (descendants root).[place].ReplaceWith(JsonValue.Create "@@"))

                for value in [ "-1"; "99"; "\"\\ud800\""; "[]"; "null" ] do
                    let read = FitFile.FromJson(text.Replace("\"@@\"", value))

                    if read.IsSuccess then
                        FitSummary.Write(Page Stream.Null, read.Value, [ -1.0 ], true)
                    else
                        Expect.isMatch read.Error.Message "damaged|newer|not a Slam fit" "message"
        }
    ]
