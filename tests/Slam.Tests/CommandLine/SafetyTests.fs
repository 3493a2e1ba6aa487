module Slam.Tests.SafetyTests

open System
open System.Diagnostics
open System.Globalization
open System.IO
open System.Threading
open Expecto
open Slam.Shell
open Slam.Tests.CommandLineExamples

/// Runs `body` with the arguments of a second fit into a folder of earlier results, and expects those to survive.
let private expectResultsSurvive (body: string -> string list -> unit) =
    withChain (fun folder fit ->
        let out = Path.Combine(folder, "out")
        Expect.equal (slam (fit @ [ "--out"; out ])).Status 0 "the earlier run"
        let before = contents out
        body out (fit @ [ "--out"; out; "--seed=2" ])
        Expect.isTrue (contents out = before) "the earlier results, and nothing else")

/// Starts a fit that would run for hours, and returns once its first warning shows that it is computing.
let private startLongFit (fit: string list) =
    File.AppendAllLines(fit[1], [ "absent" + String(',', 15) ])

    let tool =
        startTool
            ""
            (fit
             @ [ "--starts=10000"; "--select=pem"; "--grid=-0.001:-9:0.001"; "--threads=1" ])

    Expect.stringStarts (tool.StandardError.ReadLine()) "warning" "first line"
    tool

let private signal (name: string) (tool: Process) =
    use kill = Process.Start("/bin/sh", [ "-c"; $"kill -{name} {tool.Id}" ])
    kill.WaitForExit()

let private interruptions =
    testList "interruptions" [
        test "cancelling gives status 130 and leaves earlier results" {
            expectResultsSurvive (fun _ fit ->
                let outcome = slamUntil (CancellationToken true) fit
                Expect.equal (outcome.Status, outcome.Output, outcome.Error) (130, "", "slam: cancelled\n") "outcome")
        }

        // SIGTERM shares Ctrl-C's handler; SIGINT itself is ignored by whatever a shell starts in the background.
        for name, status in [ "TERM", 130; "KILL", 137 ] do
            test $"SIG{name} during the fit leaves earlier results" {
                expectResultsSurvive (fun _ fit ->
                    use tool = startLongFit fit
                    signal name tool
                    Expect.equal (finish tool).Status status "exit status")
            }

        test "a disk that fills up gives status 1 and leaves earlier results" {
            expectResultsSurvive (fun _ fit ->
                // The limit on a file's size makes a write fail part of the way, as a full disk does.
                use tool =
                    startTool "trap '' XFSZ; ulimit -f 8; export DOTNET_EnableWriteXorExecute=0" fit

                let outcome = finish tool
                Expect.equal outcome.Status 1 outcome.Error
                Expect.stringContains outcome.Error "Earlier results are unchanged" "message")
        }
    ]

let private places =
    testList "places" [
        test "an unusable --out is found before the input is even read" {
            withChain (fun folder fit ->
                File.WriteAllText(fit[1], "")
                Directory.CreateDirectory(Path.Combine(folder, "taken", "items.csv")) |> ignore

                for out in [ fit[3]; Path.Combine(fit[3], "below"); Path.Combine(folder, "taken"); "" ] do
                    slam (fit @ [ "--out"; out ]) |> expectRefused [ out; "for the results" ])
        }

        test "no input is overwritten" {
            expectResultsSurvive (fun out fit ->
                let at (name: string) = Path.Combine(out, name)

                for arguments in
                    [
                        fit @ [ "--patterns"; at "patterns.csv" ]
                        List.updateAt 1 (at "persons.csv") fit
                        List.updateAt 3 (at "items.csv") fit
                    ] do
                    slam arguments |> expectRefused [ "is an input" ])
        }
    ]

let private text =
    testList "text" [
        test "a CSV cell never starts a formula" {
            for given, cell in
                [
                    "=1+1", "'=1+1"
                    "+1", "'+1"
                    "-1+1", "'-1+1"
                    "@SUM(A1)", "'@SUM(A1)"
                    " =1", "' =1"
                    "\t1", "\"'\t1\""
                    "a;=1", "\"a;=1\""
                    "say \"a,b\"", "\"say \"\"a,b\"\"\""
                    "-17", "-17"
                    "007", "007"
                ] do
                Expect.equal (CsvRows.Cell given) cell given
        }

        test "names stay text in the tables, the graph and the summary" {
            inTempFolder (fun folder ->
                let fit = writeNamed folder [ "=2*3"; "[red]\u001b[2J"; "a\"]; \\N &lt;" ] 600
                let out = Path.Combine(folder, "out")

                let read (name: string) =
                    File.ReadAllText(Path.Combine(out, name))

                let outcome = slam (fit @ [ "--out"; out; "--all" ])
                Expect.stringContains outcome.Output "=2*3 > [red]\\u001b[2J\n" "summary"
                Expect.isFalse ((outcome.Output + outcome.Error).Contains '\u001b') "an escape"
                Expect.stringContains (read "hierarchy.dot") """[label="a\"]; \\N &amp;lt;"]""" "graph"

                for table in [ "patterns.csv"; "items.csv"; "persons.csv" ] do
                    Expect.stringContains (read table) "=2*3" table
                    Expect.isNotMatch (read table) "(?m)(^|,)\"?=" table)
        }

        test "the library's output is the same in a locale with other separators and signs" {
            withChain (fun folder fit ->
                let run (name: string) (culture: CultureInfo) =
                    let before = CultureInfo.CurrentCulture
                    CultureInfo.CurrentCulture <- culture

                    try
                        let out = Path.Combine(folder, name)

                        let outcome =
                            slam (fit @ [ "--select=pem"; "--grid=-0.5,-1.5"; "--threads=1"; "--out"; out ])

                        Expect.equal outcome.Status 0 outcome.Error
                        outcome, contents out
                    finally
                        CultureInfo.CurrentCulture <- before

                let other = CultureInfo.InvariantCulture.Clone() :?> CultureInfo

                other.NumberFormat <-
                    NumberFormatInfo(
                        NumberDecimalSeparator = ",",
                        NumberGroupSeparator = ".",
                        PercentDecimalSeparator = ",",
                        NegativeSign = "−"
                    )

                Expect.isTrue (run "a" CultureInfo.InvariantCulture = run "b" other) "summary and files")
        }
    ]

[<Tests>]
let tests = testList "safe output" [ interruptions; places; text ]
