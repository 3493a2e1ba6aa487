module Slam.Tests.PredictTests

open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp
open Slam.Tests.CommandLineExamples

let private write (folder: string) (name: string) (lines: string seq) =
    let path = Path.Combine(folder, name)
    File.WriteAllLines(path, lines)
    path

let private chances json = [
    for row in elements "predictions" json -> (field "probability" row).GetDouble()
]

let private codes json = [ for warning in elements "warnings" json -> string (field "code" warning) ]

/// Runs `body` with the folder and the path of the chain's fit.
let private withFit (flags: string list) (body: string -> string -> unit) =
    withChain (fun folder fit -> body folder (write folder "fit.json" [ (slam (fit @ flags @ [ "--json" ])).Output ]))

/// Bayes' rule over every pattern and ability, straight from the model.
let private exact (fit: Fit) (answers: (int * bool) list) (item: int) =
    let classes =
        match Reported.toOption fit.Network with
        | None -> [
            for pattern, share in Seq.zip fit.Model.Patterns fit.Model.Proportions ->
                share, (fun j -> fit.Model.Items.Probability(j, pattern))
          ]
        | Some network -> [
            for ability, share in Seq.zip Network.Abilities Network.AbilityShares do
                for code in 0..7 do
                    let pattern = AttributePattern.FromBits [| for k in 0..2 -> code >>> k &&& 1 |]

                    let mastery (k: int) (node: NetworkNode) =
                        let chance =
                            if Seq.forall pattern.Has node.Parents then
                                node.ChanceAt ability
                            else
                                node.Leak

                        if pattern.Has k then chance else 1.0 - chance

                    Seq.mapi mastery network.Model.Network.Nodes |> Seq.fold (*) share,
                    (fun j -> network.Model.Probability(j, pattern, ability))
          ]

    let weight (share, chance: int -> float) =
        answers
        |> List.fold (fun sum (j, right) -> sum * (if right then chance j else 1.0 - chance j)) share

    List.sumBy (fun one -> weight one * snd one item) classes
    / List.sumBy weight classes

let private log = [
    "person,item,response"
    "ann,Item1,1"
    "ann,Item2,1"
    "bo,Item1,0"
    "ann,Item3,0"
    "bo,Item4,0"
]

[<Tests>]
let tests =
    testList "slam predict" [
        for flags, tolerance in
            [
                "--population=patterns", 1e-9
                "--population=patterns --model=gdina", 1e-9
                "--population=network", 1e-5
                "--general-ability", 0.02
            ] do
            test $"gives Bayes' chances under {flags}, and the population's to a stranger" {
                withFit ("--plug-in" :: List.ofArray (flags.Split ' ')) (fun folder path ->
                    let pairs =
                        write folder "pairs.csv" [ "person,item"; "bo,Item13"; "ann,Item5"; "cy,Item5"; "ann,Item14" ]

                    let json =
                        (slam [ "predict"; path; write folder "log.csv" log; "--for"; pairs; "--json" ]).Json

                    let fit = FitFile.Read(path).Value.Fit
                    let ann = [ 0, true; 1, true; 2, false ]

                    let expected = [
                        exact fit [ 0, false; 3, false ] 12
                        exact fit ann 4
                        exact fit [] 4
                        exact fit ann 13
                    ]

                    List.iter2 (fun right found -> expectNear tolerance right found "chance") expected (chances json)

                    Expect.equal
                        [
                            for row in elements "predictions" json -> $"""{field "id" row} {field "item" row}"""
                        ]
                        [ "bo Item13"; "ann Item5"; "cy Item5"; "ann Item14" ]
                        "order"

                    Expect.contains (codes json) "unknown-persons" "warnings"
                    Expect.isFalse (fst (json.TryGetProperty "auc")) "an AUC without responses")
            }

        test "judges the pairs that have a response, which changes no chance" {
            withFit [] (fun folder path ->
                let run (rows: string list) (flags: string list) =
                    let pairs = write folder "pairs.csv" ("person,item,response" :: rows)
                    slam ([ "predict"; path; write folder "log.csv" log; "--for"; pairs ] @ flags)

                let rows = [ "ann,Item4,1"; "bo,Item7,0"; "bo,Item7,1"; "ann,Item6," ]
                let json = (run rows [ "--json" ]).Json
                let p = chances json
                expectNear 1e-12 0.75 ((field "auc" json).GetDouble()) "a tie counts half"
                let loss = -(List.sumBy System.Math.Log [ p[0]; 1.0 - p[1]; p[2] ]) / 3.0
                expectNear 1e-12 loss ((field "logLoss" json).GetDouble()) "log-loss"

                Expect.equal
                    (elements "calibration" json
                     |> List.sumBy (fun tenth -> (field "count" tenth).GetInt32()))
                    3
                    "count"

                let wrong =
                    (run [ "ann,Item4,0"; "bo,Item7,0"; "bo,Item7,0"; "ann,Item6,0" ] [ "--json" ]).Json

                Expect.equal (chances wrong) p "chances"

                Expect.equal
                    (field "auc" wrong).ValueKind
                    System.Text.Json.JsonValueKind.Null
                    "no AUC of wrong answers alone"

                let csv = run rows []
                let lines = csv.Output.TrimEnd().Split '\n'
                Expect.equal lines[0] "id,item,probability,response" "header"
                Expect.equal [ for line in lines[1..] -> float (line.Split(',')[2]) ] p "the same chances"
                Expect.stringContains csv.Error "AUC 0.7500" "the note"
                let out = Path.Combine(folder, "out.csv")
                Expect.equal (run rows [ "--out"; out; "--threads=1" ]).Output "" "standard output"
                Expect.equal (File.ReadAllText out) csv.Output "the file")
        }

        test "says when a pair's answer is among the responses" {
            withFit [] (fun folder path ->
                let answers = write folder "log.csv" log
                let json = (slam [ "predict"; path; answers; "--for"; answers; "--json" ]).Json
                Expect.equal (List.except [ "long-layout" ] (codes json)) [ "answered-pairs" ] "warnings")
        }

        test "refuses an unknown item, an id that two persons share, and an input as the output" {
            withFit [] (fun folder path ->
                let (answers, pairs) =
                    write folder "log.csv" log, write folder "pairs.csv" [ "person,item"; "00001,Item1" ]

                slam [
                    "predict"
                    path
                    answers
                    "--for"
                    write folder "new.csv" [ "person,item"; "ann,Item1"; "ann,Essay" ]
                ]
                |> expectRefused [ "new.csv"; "Essay"; "add them to Q" ]

                let wide = File.ReadAllLines(Path.Combine(folder, "responses.csv"))

                slam [
                    "predict"
                    path
                    write folder "twice.csv" [ wide[0]; wide[2]; wide[2] ]
                    "--id=id"
                    "--for"
                    pairs
                ]
                |> expectRefused [ "several persons"; "00001" ]

                slam [ "predict"; path; answers; "--for"; pairs; "--out"; pairs ]
                |> expectRefused [ "pairs.csv" ]

                slam [ "predict"; path; "-"; "--for"; "-" ]
                |> expectRefused [ "Standard input" ])
        }

        test "F# gives the tool's chances" {
            withFit [ "--general-ability" ] (fun folder path ->
                let (answers, pairs) =
                    write folder "log.csv" log, write folder "pairs.csv" [ "person,item"; "bo,Item2"; "cy,Item2" ]

                let tool =
                    chances (slam [ "predict"; path; answers; "--for"; pairs; "--json" ]).Json

                let fit = FitFile.Read(path).Value.Fit

                let data =
                    Responses.ofAnswers 2 15 [ 0, 0, true; 0, 1, true; 0, 2, false; 1, 0, false; 1, 3, false ]
                    |> Dataset.create fit.Model.Q
                    |> _.WithIds([ "ann"; "bo" ])

                Expect.equal (Prediction.chances data [ "bo", "Item2"; "cy", "Item2" ] fit) tool "by name"

                let read =
                    Prediction.readPairs pairs fit
                    |> Result.map (fun file -> Prediction.run data file fit)

                Expect.equal
                    (read |> Result.map (fun result -> List.ofSeq result.Probabilities))
                    (Ok tool)
                    "from the file"

                let next = Prediction.unanswered data "bo" fit
                Expect.equal (next.Length, next.Head) (13, ("Item2", tool[0])) "bo's other items"

                Expect.throwsT<System.ArgumentException>
                    (fun () -> Prediction.chances data [ "bo", "Essay" ] fit |> ignore)
                    "item")
        }
    ]
