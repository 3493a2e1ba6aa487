/// The tool still gives what release 0.2.0 gave. `score`, `predict` and `diagnose` start from that release's own saved fit.
/// A figure that it drew has a measured tolerance in tolerances.tsv; any other must agree to `Drift.exact`.
module Slam.Tests.PinnedTests

open System.IO
open System.IO.Compression
open System.Text.Json
open System.Text.Json.Nodes
open Expecto
open Slam.Tests.Situations

let private fixture (situation: Situation) (name: string) =
    Path.Combine(__SOURCE_DIRECTORY__, "Fixtures", situation.Name, name)

let private pinned (situation: Situation) (command: string) =
    if command = "fit" then
        JsonElement.Parse(File.ReadAllText(fixture situation "fit.json"))
    else
        use zipped =
            new GZipStream(File.OpenRead(fixture situation $"{command}.json.gz"), CompressionMode.Decompress)

        JsonSerializer.Deserialize<JsonElement> zipped

let private tolerances (situation: Situation) =
    File.ReadLines(fixture situation "tolerances.tsv")
    |> Seq.map (fun line ->
        let cells = line.Split '\t'
        cells[0], float cells[1])
    |> Map

/// The release withheld the accuracy of a network in groups.
let private isNowStated (situation: Situation) (measure: string) =
    situation.Name.EndsWith "network-groups"
    && measure.StartsWith "diagnose.accuracy."
    && not (measure.EndsWith " distance")

/// The release had none of these warnings.
let private withoutDoubts (output: JsonElement) =
    let root = JsonNode.Parse(output.GetRawText())

    let codes = [
        "one-ability"
        "item-model-misfit"
        "unsettled-mastery"
        "attribute-lowers-success"
        "unchallenged"
    ]

    root["warnings"].AsArray().RemoveAll(fun warning -> List.contains (string warning["code"]) codes)
    |> ignore

    JsonElement.Parse(root.ToJsonString())

/// The release's search missed the one true edge of these, or added a false one.
let private hadWrongGraph = [
    for kind in [ "small-network"; "ability" ] do
        for variant in [ "plain"; "steps"; "survey" ] -> $"{kind}-{variant}"
]

/// Their fits must now have that edge alone and a lower EBIC, and still every field.
let private expectHigherPeak (release: JsonElement) (fit: JsonElement) =
    let edges (fit: JsonElement) = [
        for node in fit.GetProperty("population").GetProperty("nodes").EnumerateArray() do
            for parent in node.GetProperty("parents").EnumerateArray() -> $"""{parent}>{node.GetProperty "attribute"}"""
    ]

    let ebic (fit: JsonElement) = fit.GetProperty("ebic").GetDouble()
    Expect.notEqual (edges release) [ "A1>A2" ] "the release's edges"
    Expect.equal (edges fit) [ "A1>A2" ] "edges"
    Expect.isLessThan (ebic fit) (ebic release) "EBIC"

[<Tests>]
let outputs =
    testList "Pinned outputs" [
        for situation in situations do
            for command in commands do
                test $"{command}: {situation.Name}" {
                    inTempFolder (fun folder ->
                        writeInputs situation folder

                        // The release's default order.
                        let order =
                            if command = "fit" then
                                [ "--monotonicity"; "capable" ]
                            else
                                []

                        let output =
                            (slam (arguments situation folder (fixture situation "fit.json") command @ order)).Json

                        let isHigher = command = "fit" && List.contains situation.Name hadWrongGraph

                        if isHigher then
                            expectHigherPeak (pinned situation command) output

                        output
                        |> withoutDoubts
                        |> Drift.between command (pinned situation command)
                        |> Map.filter (fun measure _ -> not (isNowStated situation measure))
                        |> Map.filter (fun measure _ -> not isHigher || measure.EndsWith " absent")
                        |> Drift.faults (tolerances situation)
                        |> expectNone "The output differs from the release's")
                }
    ]

[<Tests>]
let comparison =
    let faults (actual: string) =
        let parse (text: string) =
            JsonElement.Parse(text.Replace(''', '"'))

        Drift.between "x" (parse "{'exact':0.5,'drawn':[0.5],'word':'a'}") (parse actual)
        |> Drift.faults (Map [ ("x.drawn[] distance", 0.1) ])

    testList "Comparing with a pinned output" [
        test "a new field and a drawn figure within its tolerance pass" {
            Expect.isEmpty (faults "{'exact':0.5,'drawn':[0.55],'word':'a','new':1}") "faults"
        }

        for fault, actual in
            [
                "x.exact distance", "{'exact':0.500001,'drawn':[0.5],'word':'a'}"
                "x.exact absent", "{'drawn':[0.5],'word':'a'}"
                "x.drawn[] distance", "{'exact':0.5,'drawn':[0.7],'word':'a'}"
                "x.drawn[] changed", "{'exact':0.5,'drawn':['NaN'],'word':'a'}"
                "x.exact changed", "{'exact':null,'drawn':[0.5],'word':'a'}"
                "x.drawn.length distance", "{'exact':0.5,'drawn':[0.5,0.5],'word':'a'}"
                "x.word changed", "{'exact':0.5,'drawn':[0.5],'word':'b'}"
            ] do
            test ("it reports " + fault.Replace('.', ' ')) {
                Expect.equal [ for found in faults actual -> found.Split(':')[0] ] [ fault ] "faults"
            }
    ]
