module Slam.Tests.SimulateTests

open System.IO
open Expecto
open Slam.Core
open Slam.Shell

let private words (text: string) = List.ofArray (text.Split ' ')

let private example (name: string) =
    Path.Combine(repositoryRoot, "docs/example", name)

let private readBack (folder: string) =
    DatasetReader.Read(Path.Combine(folder, "responses.csv"), Path.Combine(folder, "q.csv")).Value

let private simulate (folder: string) (options: string list) =
    (slam ([ "simulate"; "--out"; folder; "--json" ] @ options)).Json

[<Tests>]
let tests =
    testList "slam simulate" [
        test "an earlier simulation is replaced, but a user's own files never are" {
            for name in [ "responses.csv"; "q.csv" ] do
                inTempFolder (fun folder ->
                    let own = Path.Combine(folder, name)
                    File.WriteAllText(own, "mine")
                    let outcome = slam [ "simulate"; "--out"; folder; "--persons"; "5" ]
                    Expect.equal (outcome.Status, File.ReadAllText own) (2, "mine") "status and file"
                    Expect.stringContains outcome.Error "another folder" "the remedy"
                    File.Delete own
                    simulate folder (words "--persons 5") |> ignore
                    simulate folder (words "--persons 7") |> ignore
                    Expect.equal (readBack folder).Responses.PersonCount 7 "persons")
        }

        test "Q is read with the options of the other commands" {
            inTempFolder (fun folder ->
                let q = Path.Combine(folder, "wide.csv")
                File.WriteAllText(q, "1,0,1\n0,1,1\n")
                simulate folder [ "--q"; q; "--q-transposed" ] |> ignore
                Expect.equal (readBack folder).Q.Rows (patterns [ "10"; "01"; "11" ]) "Q")
        }

        test "study names an unknown option" {
            let outcome = slam (words "study --persons 50 --nonsense")
            Expect.equal outcome.Status 2 "status"
            Expect.stringContains outcome.Error "--nonsense is not an option" "the cause"
        }

        test "the files hold the library's draw, across blocks and threads" {
            inTempFolder (fun folder ->
                simulate folder (words "--attributes 23 --persons 12000 --missing-rate 0.1 --seed 7 --threads 2")
                |> ignore

                let drawn =
                    SimulationDesign.TwoParameter(23, 12000, 0.2).WithMissingRate(0.1).Draw(RandomKey 7L)

                let data = readBack folder
                Expect.equal data.Q drawn.Model.Q "Q"
                Expect.equal data.Responses drawn.Responses "responses"

                let truePatterns =
                    DatasetReader.ReadPatterns(Path.Combine(folder, "true-patterns.csv"), data.Q).Value

                Expect.equal truePatterns drawn.Model.Patterns "patterns"

                let expected =
                    drawn.Memberships
                    |> Seq.mapi (fun i l ->
                        String.concat "," (data.Ids[i] :: [ for bit in truePatterns[l].ToArray() -> string bit ]))

                Expect.sequenceEqual
                    (File.ReadLines(Path.Combine(folder, "true-persons.csv")) |> Seq.tail)
                    expected
                    "persons")
        }

        test "the example is what its documented command writes" {
            inTempFolder (fun folder ->
                let manual =
                    File.ReadAllText(Path.Combine(repositoryRoot, "docs/studies.md")).Replace("\\\n", "")

                let command =
                    manual.Split '\n' |> Array.find _.StartsWith("slam simulate --out example")

                let options =
                    words (command.Replace("\"", "")) |> List.filter ((<>) "") |> List.skip 4

                simulate folder [
                    for word in options -> if word.EndsWith "q.csv" then example "q.csv" else word
                ]
                |> ignore

                for name in [ "responses.csv"; "q.csv" ] do
                    Expect.equal (File.ReadAllText(Path.Combine(folder, name))) (File.ReadAllText(example name)) name)
        }

        test "given patterns keep their order and take the given shares" {
            inTempFolder (fun folder ->
                let list = Path.Combine(folder, "list.txt")
                File.WriteAllLines(list, [ "110"; "001" ])

                let truth =
                    simulate folder ([ "--patterns"; list ] @ words "--attributes 3 --shares 1,3 --model gdina")

                let shares = [
                    for p in truth.GetProperty("patterns").EnumerateArray() ->
                        p.GetProperty("pattern").GetString(), p.GetProperty("proportion").GetDouble()
                ]

                Expect.equal shares [ "110", 0.25; "001", 0.75 ] "shares"
                Expect.equal (readBack folder).Q (QDesign.AllEffect(3).Draw(RandomKey 0L)) "GDINA takes Table 2's Q")
        }

        test "a saved fit is the truth of new data" {
            inTempFolder (fun folder ->
                let drawn = SimulationDesign.AllEffect(3, 300).Draw(RandomKey 2L)

                let fit =
                    PatternSelection.Fit(
                        drawn.Responses,
                        drawn.Model.Measurement,
                        FitSettings.Default.WithMethod SelectionMethod.None
                    )

                let path = Path.Combine(folder, "fit.json")
                FitFile.Save(Analysis.FromFit fit, path)
                simulate folder [ "--fit"; path; "--seed"; "5" ] |> ignore

                Expect.equal
                    (readBack folder).Responses
                    (Simulation.Draw(fit.Model, 300, RandomKey 5L).Responses)
                    "responses"

                Expect.equal
                    (slam [ "simulate"; "--out"; folder; "--fit"; path; "--noise"; "0.1" ]).Status
                    2
                    "a fit has its own noise")
        }

        test "the given Q is never overwritten" {
            inTempFolder (fun folder ->
                let q = Path.Combine(folder, "q.csv")
                File.WriteAllText(q, "1 0\n0 1\n1 1\n")
                Expect.equal (slam [ "simulate"; "--out"; folder; "--q"; q ]).Status 2 "status"
                Expect.equal (File.ReadAllText q) "1 0\n0 1\n1 1\n" "Q")
        }

        for options, cause in
            [
                "--noise 0.5", "between 0 and 0.5"
                "--persons 1.5", "whole number"
                "--persons 10,20", "one value"
                "--attributes 2000", "from 1 to 1024"
                "--attributes 3 --pattern-count 9", "only 8 patterns"
                "--items 40 --q-design table1", "--q-design random"
                "--hierarchy A1>Z", "Z"
                "--q absent.csv", "absent.csv"
            ] do
            test $"{options} is refused, and leaves nothing" {
                inTempFolder (fun folder ->
                    let outcome =
                        slam ([ "simulate"; "--out"; Path.Combine(folder, "data") ] @ words options)

                    Expect.equal outcome.Status 2 "status"
                    Expect.stringContains outcome.Error cause "message"
                    Expect.isEmpty (Directory.GetFileSystemEntries folder) "files")
            }
    ]
