module Slam.Tests.FrameTests

open System.IO
open System.Text.RegularExpressions
open Expecto
open Slam.Cli
open Slam.Tests.CommandLineExamples

let private refusals = [
    "--select best", [ "--select"; "auto, pem, fpvem, threshold, none" ]
    "--model rasch", [ "--model"; "dina, dino" ]
    "--model dina,dino", [ "2 models"; "15 items" ]
    "--item-model Item99=dino", [ "Item99"; "Item1, " ]
    "--item-model dino", [ "ITEM=MODEL" ]
    "--grid=0.9:0.6:-0.1", [ "step must be positive" ]
    "--grid=0.9:0.6:1e-9", [ "at most 10000" ]
    "--grid=0.9:0.6", [ "FROM:TO:STEP" ]
    "--grid=NaN", [ "'NaN'" ]
    "--select pem --grid=0.9", [ "λ" ]
    "--beta 0,5", [ "--beta"; "positive number" ]
    "--beta 1e9", [ "at most a million" ]
    "--tolerance NaN", [ "--tolerance" ]
    "--gamma 2", [ "--gamma"; "from 0 to 1" ]
    "--threads -1", [ "--threads" ]
    "--starts 1.5", [ "--starts"; "whole number" ]
    "--seed", [ "--seed" ]
    "--hierarchy Add>Subtract", [ "Subtract" ]
    "--patterns absent.txt", [ "absent.txt" ]
    "--frobnicate", [ "--frobnicate"; "slam fit --help" ]
]

let private designRefusals = [
    "simulate --attributes 0", [ "attributes" ]
    "simulate --attributes 2 --pattern-count 9", [ "only 4 patterns" ]
    "simulate --noise 0.4 --noise-spread 0.2", [ "between 0 and 0.5" ]
    "study table9", [ "table1" ]
    "study table1 --cells K=7", [ "No cell has K=7" ]
    "study --attributes 3 --replications 1 --methods pem:grid=0.5", [ "negative values" ]
    "study --attributes 3 --methods pem,pem", [ "no name twice" ]
]

[<Tests>]
let tests =
    testList "command frame" [
        for arguments, parts in refusals do
            test $"refuses {arguments.Replace('.', '·')}" {
                withChain (fun _ fit -> slam (fit @ List.ofArray (arguments.Split ' ')) |> expectRefused parts)
            }

        test "refuses an unknown command and a missing Q" {
            slam [ "fti" ] |> expectRefused [ "fti"; "slam --help" ]
            slam [ "--json" ] |> expectRefused [ "slam --help" ]
            slam [ "fit"; "responses.csv" ] |> expectRefused [ "--q" ]
        }

        test "a malformed file is named with its line and column" {
            withChain (fun _ fit ->
                let lines = File.ReadAllLines fit[1]
                lines[4] <- lines[4][.. lines[4].Length - 2] + "9"
                File.WriteAllLines(fit[1], lines)

                slam fit
                |> expectRefused [ "responses.csv"; "line 5"; "column 16"; "--missing" ])
        }

        test "a request beyond a limit is bad usage, with the remedy" {
            inTempFolder (fun folder -> slam (writeWide folder 40 20 @ [ "--select=none" ]) |> expectRefused [ "--" ])
        }

        for arguments, parts in designRefusals do
            test $"refuses {arguments.Replace('.', '·')}" {
                inTempFolder (fun folder ->
                    slam (List.ofArray (arguments.Split ' ') @ [ "--out"; folder ])
                    |> expectRefused parts)
            }

        test "an argument that our own code got wrong is an internal error" {
            let bugs: (unit -> obj) list = [
                (fun () -> ResizeArray<int>().Item 0)
                (fun () ->
                    dict [ 1, 1 ]
                    |> Seq.replicate 2
                    |> Seq.concat
                    |> System.Collections.Generic.Dictionary<int, int>
                    |> box)
                (fun () -> (pattern "10").Has 2)
                (fun () -> qOf [ "10"; "1" ])
            ]

            for bug in bugs do
                let problem = Expect.throwsC (bug >> ignore) id
                let struct (status, message) = SlamTool.Explain problem
                Expect.isTrue (problem :? System.ArgumentException) "an argument"
                Expect.equal status 1 message
        }

        test "every command's help ends with examples whose options exist" {
            for command in CommandList.Create() do
                let help = slam [ command.Name; "--help" ]
                let parts = help.Output.Split "Examples:\n"
                Expect.equal help.Status 0 command.Name
                Expect.stringStarts parts[1] $"  slam {command.Name} " "examples"

                for option in Regex.Matches(parts[1], "--[a-z-]+") do
                    Expect.isMatch parts[0] (option.Value + "[ ,]") $"an option of {command.Name}"
        }

        test "the manual names every option of fit and show" {
            let manual =
                [ "command-line.md"; "input.md" ]
                |> List.map (fun page -> File.ReadAllText(Path.Combine(repositoryRoot, "docs", page)))
                |> String.concat "\n"

            for option in Seq.append (FitCommand()).Options (ShowCommand()).Options do
                Expect.isMatch manual $"`{option.Name}[ `=]" option.Name
        }

        test "--version prints the version, and no arguments print the help as bad usage" {
            Expect.isMatch (slam [ "--version" ]).Output @"^\d+\.\d+\.\d+ " "version"
            Expect.equal (slam []) { slam [ "--help" ] with Status = 2 } "help"
        }
    ]
