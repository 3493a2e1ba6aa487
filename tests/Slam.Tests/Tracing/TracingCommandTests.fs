/// Logs in the tool: `fit --over-time`, `predict --each-next`, `score`, `verify` and `simulate`.
module Slam.Tests.TracingCommandTests

open System.IO
open System.Text.Json
open Expecto

/// A small simulated log and its fit, given as a function from a file's name to its path.
let private withFit (body: (string -> string) -> unit) =
    inTempFolder (fun folder ->
        let path (name: string) = Path.Combine(folder, name)
        let size = [ "--attributes"; "2"; "--persons"; "40"; "--log-length"; "20" ]
        Expect.equal (slam ([ "simulate"; "--over-time"; "--out"; folder ] @ size)).Status 0 "simulate"

        let fitted =
            slam [
                "fit"
                path "responses.csv"
                "--q"
                path "q.csv"
                "--over-time"
                "--out"
                path "out"
            ]

        Expect.equal fitted.Status 0 fitted.Error
        body path)

let private rows (document: JsonElement) = [
    for row in document.GetProperty("predictions").EnumerateArray() ->
        row.GetProperty("id").GetString(),
        row.GetProperty("item").GetString(),
        row.GetProperty("probability").GetDouble()
]

let private eachNext (path: string -> string) (lines: string seq) (more: string list) =
    File.WriteAllLines(path "log.csv", lines)

    slam (
        [ "predict"; path "out/fit.json"; path "log.csv"; "--each-next"; "--json" ]
        @ more
    )

let private expectRefused (part: string) (outcome: Outcome) =
    Expect.equal outcome.Status 2 outcome.Error
    Expect.stringContains outcome.Error part "the message"

let private header = "id,item,response,timestamp"

[<Tests>]
let tests =
    testList "knowledge tracing in the tool" [
        test "each row is predicted in the file's order, by the order of time, and a blank one is no evidence" {
            withFit (fun path ->
                let log = [ "a,Item1,0,10"; "b,Item2,1,15"; "a,Item1,1,20"; "a,Item3,1,90" ]
                let plain = rows (eachNext path (header :: log) []).Json

                Expect.equal
                    [ for id, item, _ in plain -> id, item ]
                    [ "a", "Item1"; "b", "Item2"; "a", "Item1"; "a", "Item3" ]
                    "the rows"

                Expect.notEqual plain[0] plain[2] "a second attempt"

                Expect.equal
                    (rows (eachNext path (header :: List.rev log) []).Json)
                    (List.rev plain)
                    "the rows backwards"

                let blank =
                    rows (eachNext path (header :: List.insertAt 3 "a,Item5,,50" log) []).Json

                Expect.equal (List.removeAt 3 blank) plain "with a blank row"

                Expect.equal
                    (rows (eachNext path [ "id,item,response"; "a,Item1,0" ] [ "--order"; "rows" ]).Json)
                    [ plain[0] ]
                    "without times"

                eachNext path [ header; "a,Item1,1,1"; "a,Item99,1,2" ] []
                |> expectRefused "Item99"

                eachNext path [ header; "a,Item1,1,soon" ] [] |> expectRefused "no time")
        }

        test "a fit in which nobody learns also predicts each next row, from first attempts" {
            withFit (fun path ->
                let fitted =
                    slam [
                        "fit"
                        path "responses.csv"
                        "--q"
                        path "q.csv"
                        "--select"
                        "none"
                        "--challenge"
                        "off"
                        "--out"
                        path "out"
                    ]

                Expect.equal fitted.Status 0 fitted.Error

                let next =
                    rows (eachNext path [ header; "a,Item1,1,1"; "a,Item1,0,2"; "a,Item2,1,3" ] []).Json

                File.WriteAllLines(path "log.csv", [ header; "a,Item1,1,1" ])
                File.WriteAllLines(path "pairs.csv", [ "id,item"; "a,Item1"; "a,Item2" ])

                let asked =
                    slam [
                        "predict"
                        path "out/fit.json"
                        path "log.csv"
                        "--for"
                        path "pairs.csv"
                        "--json"
                    ]

                Expect.equal next.Tail (rows asked.Json) "the predictions")
        }

        test "score gives what the fit wrote, and simulate draws a log from it" {
            withFit (fun path ->
                let scored = slam [ "score"; path "out/fit.json"; path "responses.csv" ]
                Expect.equal scored.Output (File.ReadAllText(path "out/persons.csv")) "the persons"

                let drawn =
                    (slam [ "simulate"; "--fit"; path "out/fit.json"; "--out"; path "again"; "--json" ]).Json

                Expect.equal
                    (File.ReadAllLines(path "again/responses.csv").Length - 1)
                    (drawn.GetProperty("attempts").GetInt32())
                    "the attempts")
        }

        test "verify recomputes the log-likelihood, and notices another order and a changed parameter" {
            withFit (fun path ->
                let status (claim: string) (fit: string) (log: string) =
                    let outcome = slam [ "verify"; path fit; path log; "--json" ]

                    JsonElement.Parse(outcome.Output).GetProperty("claims").EnumerateArray()
                    |> Seq.find (fun own -> own.GetProperty("name").GetString() = claim)
                    |> _.GetProperty("status").GetString()

                Expect.equal (status "log-likelihood" "out/fit.json" "responses.csv") "verified" "the fit"
                Expect.equal (status "estimate" "out/fit.json" "responses.csv") "unchecked" "the optimum"
                let lines = File.ReadAllLines(path "responses.csv")

                File.WriteAllLines(
                    path "other.csv",
                    lines |> Array.updateAt 1 (lines[1].Remove(lines[1].LastIndexOf ',') + ",1e12")
                )

                Expect.equal (status "input" "out/fit.json" "other.csv") "failed" "another order"
                let document = Nodes.JsonNode.Parse(File.ReadAllText(path "out/fit.json"))
                document.["tracing"].["common"].[34] <- Nodes.JsonValue.Create 1.0
                File.WriteAllText(path "changed.json", document.ToJsonString())

                Expect.equal
                    (status "log-likelihood" "changed.json" "responses.csv")
                    "failed"
                    "another rate of learning"

                document.["tracing"].["common"].AsArray().RemoveAt 0
                File.WriteAllText(path "changed.json", document.ToJsonString())

                slam [ "show"; path "changed.json" ]
                |> expectRefused "'tracing.common' must be 40 numbers")
        }

        test "an option that does not apply is refused" {
            withFit (fun path ->
                for more, part in
                    [
                        [ "--model"; "gdina" ], "DINA"
                        [ "--select"; "pem" ], "list of patterns"
                        [ "--hierarchy"; "A1>A2" ], "--hierarchy"
                        [ "--general-ability" ], "network"
                        [ "--bootstrap"; "5" ], "bootstrap"
                        [ "--revise-q" ], "given Q"
                        [ "--attempts"; "last" ], "every attempt"
                        [ "--partial-credit" ], "right or wrong"
                        [ "--hold-items" ], "--start"
                    ] do
                    slam ([ "fit"; path "responses.csv"; "--q"; path "q.csv"; "--over-time" ] @ more)
                    |> expectRefused part

                let example name =
                    Path.Combine(repositoryRoot, "docs/example", name)

                slam [ "fit"; example "responses.csv"; "--q"; example "q.csv"; "--over-time" ]
                |> expectRefused "a row for each attempt"

                slam [ "predict"; path "out/fit.json"; path "responses.csv" ]
                |> expectRefused "--each-next"

                slam [ "simulate"; "--over-time"; "--noise"; "0.1"; "--out"; path "x" ]
                |> expectRefused "--noise")
        }

        test "times that contradict the rows are used only when asked for" {
            withFit (fun path ->
                let lines = File.ReadAllLines(path "responses.csv")
                File.WriteAllLines(path "back.csv", Seq.append [ header ] (Seq.rev (Seq.tail lines)))

                let fit more =
                    slam (
                        [
                            "fit"
                            path "back.csv"
                            "--q"
                            path "q.csv"
                            "--over-time"
                            "--challenge"
                            "off"
                            "--json"
                        ]
                        @ more
                    )

                let unit (outcome: Outcome) =
                    outcome.Json.GetProperty("tracing").GetProperty("timeUnit").GetDouble()

                Expect.equal (unit (fit [])) 0.0 "by row"
                Expect.stringContains (fit []).Error "doubtful-order" "the warning"

                expectNear
                    15.0
                    45.0
                    (unit (fit [ "--order"; "timestamp" ]))
                    "the median of pauses whose mean is a minute")
        }
    ]
