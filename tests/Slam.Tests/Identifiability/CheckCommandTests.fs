module Slam.Tests.CheckCommandTests

open System.IO
open System.Text.Json
open System.Text.Json.Nodes
open Expecto
open Slam.Core
open Slam.Shell

let private text (name: string) (json: JsonElement) = json.GetProperty(name).GetString()
let private verdict (name: string) (json: JsonElement) = text "verdict" (json.GetProperty name)

let private texts (name: string) (json: JsonElement) = [
    for entry in json.GetProperty(name).EnumerateArray() -> entry.GetString()
]

let private conditions = [ "conditionsAB"; "conditionC"; "genericAB"; "genericQ" ]
let private threeIdentities = List.concat (List.replicate 3 [ "10"; "01" ])

/// Runs `slam check` on items i0, i1, … with these rows, and on these patterns unless there are none.
let private check (rows: string list) (set: string list) (options: string list) =
    inTempFolder (fun folder ->
        let q, listed = Path.Combine(folder, "q.csv"), Path.Combine(folder, "patterns.txt")

        let line (name: string) (cells: string seq) =
            String.concat "," (Seq.append [ name ] cells)

        let header = line "item" (Seq.init rows.Head.Length (sprintf "skill%d"))
        File.WriteAllLines(q, header :: List.mapi (fun j row -> line $"i{j}" (Seq.map string row)) rows)
        File.WriteAllLines(listed, set)

        slam (
            [ "check"; "--q"; q ]
            @ (if set.IsEmpty then [] else [ "--patterns"; listed ])
            @ options
        ))

let private analysisOf (model: ItemModel) (rows: string list) (set: string list) =
    let test = MeasurementModel.From(qOf rows, model)

    let truth =
        SlamModel.FromEqualShares(ItemParameters.FromRange(test, 0.1, 0.9), patterns set)

    let settings =
        FitSettings(Method = SelectionMethod.None, AllowedPatterns = truth.Patterns)

    let fit =
        PatternSelection.Fit(Simulation.Draw(truth, 200, RandomKey 1L).Responses, test, settings)

    // The fit's own verdict would admit no rival, since only its patterns are allowed.
    Analysis(Fit = fit, Identifiability = Identifiability.Check(test, truth.Patterns))

let private command = [
    test "the JSON names the conditions, their item sets and the conclusion" {
        let json = (check threeIdentities [] [ "--json" ]).Json

        Expect.equal
            (text "conclusion" json, json.GetProperty("classes").GetInt32())
            ("identifiable", 4)
            "conclusion and classes"

        Expect.allEqual (conditions |> List.map (fun name -> verdict name json)) "holds" "verdicts"
        Expect.all conditions (fun name -> text "reason" (json.GetProperty name) <> "") "reasons"
        let proof = json.GetProperty "conditionsAB"
        Expect.equal (texts "s1" proof, texts "s2" proof) ([ "i0"; "i1" ], [ "i2"; "i3" ]) "item names"
    }

    test "each conclusion has its name" {
        let conclusion rows set model =
            text "conclusion" (check rows set [ "--json"; "--model"; model ]).Json

        let nested = List.concat (List.replicate 3 [ "01"; "11" ])
        Expect.equal (conclusion threeIdentities [ "00"; "01" ] "dino") "up-to-labels" "a constant attribute"
        Expect.equal (conclusion nested [ "00"; "01"; "11" ] "dina") "up-to-classes" "representatives"
        Expect.equal (conclusion nested [ "00"; "10" ] "dina") "not-identifiable" "one class twice"
        Expect.equal (conclusion nested [] "gdina") "generic" "no identity"
        let few = [ "10"; "01"; "11" ]
        Expect.equal (conclusion few [ "00"; "11"; "01" ] "dina") "not-identifiable" "too few items"
        Expect.equal (conclusion ("10" :: "01" :: few) [ "00"; "01"; "10" ] "dina") "undetermined" "a full rank"
    }

    test "the summary shows the rival set and advice that was checked" {
        let output = (check threeIdentities [ "00"; "01" ] []).Output
        Expect.stringStarts output "Conclusion: up-to-labels" "the first line"
        Expect.isMatch output @"00 +0\.5000 +10 +0\.5000" "a pattern and its rival"
        Expect.isMatch output @"1 +skill0, skill1 +11" "the item to add"
        Expect.stringContains output "the conclusion is identifiable" "the re-check"
    }

    test "a spent budget gives unknown and states the budget" {
        let json =
            (check [ "10"; "01"; "10"; "01"; "11" ] [ "01"; "10" ] [ "--json"; "--steps"; "3" ]).Json

        Expect.equal (verdict "conditionsAB" json, text "conclusion" json) ("unknown", "undetermined") "answers"
        Expect.stringContains (text "reason" (json.GetProperty "conditionsAB")) "3 steps" "the budget"
    }

    test "2^100 classes are written exactly" {
        let q = QDesign.TwoParameter(100).Draw(RandomKey 0L)
        let json = (check [ for row in q.Rows -> string row ] [] [ "--json" ]).Json
        Expect.equal (json.GetProperty("classes").GetRawText()) (string (2I ** 100)) "classes"
        Expect.all conditions (fun name -> verdict name json <> "unknown") "verdicts"
    }

    test "bad input is status 2 and prints no result" {
        for outcome in
            [
                check threeIdentities [ "011" ] []
                check threeIdentities [] [ "--steps=-1" ]
                slam [ "check" ]
            ] do
            Expect.equal (outcome.Status, outcome.Output) (2, "") outcome.Error
    }
]

let private inFit = [
    test "the verdict of a fit reads back equal, with its witness and alterations" {
        let analyses = [
            analysisOf ItemModel.Dina [ "01"; "11" ] [ "00"; "01" ]
            analysisOf ItemModel.Rrum ("11" :: threeIdentities) [ "00"; "01" ]
            analysisOf ItemModel.Gdina [ "10"; "01"; "11"; "11"; "11"; "11" ] [ "00"; "01"; "10" ]
        ]

        Expect.exists analyses (fun analysis -> analysis.Identifiability.Witness.Count = 2) "a witness"

        Expect.exists
            analyses
            (fun analysis -> analysis.Identifiability.GenericAB.Certificate.Alterations.Count > 0)
            "alterations"

        for analysis in analyses do
            Expect.equal (FitFile.FromJson(FitFile.ToJson analysis)).Value analysis "read back"
    }

    test "a damaged verdict is refused with its place" {
        let json =
            JsonNode.Parse(FitFile.ToJson(analysisOf ItemModel.Dina [ "01"; "11" ] [ "00"; "01" ]))

        json["identifiability"].["witness"].[1].["proportions"].[0] <- JsonValue.Create 7.0

        Expect.stringContains
            (FitFile.FromJson(json.ToJsonString())).Error.Message
            "identifiability.witness[1]"
            "the place"
    }

    for name, classes in [ "fractions", 58; "timss2003", 1625 ] do
        test $"on {name}, a fit holds what slam check prints for its patterns, and nothing is unknown" {
            let q = referenceFile $"{name}/q.csv"

            inTempFolder (fun folder ->
                let data = [ referenceFile $"{name}/responses.csv"; "--q"; q ]

                let fit =
                    (slam ([ "fit" ] @ data @ [ "--json"; "--out"; folder ])).Json.GetProperty "identifiability"

                let alone =
                    (slam [
                        "check"
                        "--q"
                        q
                        "--patterns"
                        Path.Combine(folder, "patterns.csv")
                        "--json"
                    ])
                        .Json

                Expect.all conditions (fun condition -> verdict condition fit <> "unknown") "verdicts"

                // Only a fit has estimates, and so a local result, which ends its explanation.
                Expect.stringStarts (text "explanation" fit) (text "explanation" alone) "explanation"

                for entry in fit.EnumerateObject() do
                    if entry.Name <> "explanation" && entry.Name <> "local" then
                        Expect.isTrue (JsonElement.DeepEquals(entry.Value, alone.GetProperty entry.Name)) entry.Name)

            Expect.equal
                ((slam [ "check"; "--q"; q; "--json" ]).Json.GetProperty("classes").GetInt32())
                classes
                "all classes"
        }
]

[<Tests>]
let tests = testList "slam check" (command @ inFit)
