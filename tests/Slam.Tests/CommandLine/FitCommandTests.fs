module Slam.Tests.FitCommandTests

open System.IO
open System.Text.Json
open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.CommandLineExamples

let private number (name: string) (json: JsonElement) = (field name json).GetDouble()

let private results =
    testList "results" [
        test "the JSON holds the true patterns, their hierarchy and the interface's fields" {
            withChain (fun _ fit ->
                let json = (slam (fit @ [ "--json" ])).Json
                Expect.equal (selected json) chain "patterns"
                Expect.equal (elements "attributes" json |> List.map string) skills "attributes"
                Expect.equal (number "persons" json, number "candidates" json) (600.0, 8.0) "sizes"
                Expect.equal (number "parameters" json) 33.0 "3 shares and 15 guesses and slips"
                expectNear 1e-9 (66.0 - 2.0 * number "logLikelihood" json) (number "aic" json) "aic"
                Expect.isTrue ((field "converged" json).GetBoolean()) "converged"

                let edges = field "hierarchy" json |> elements "edges"
                Expect.equal [ for e in edges -> number "from" e, number "to" e ] [ 0.0, 1.0; 1.0, 2.0 ] "edges"

                for item in elements "items" json do
                    expectNear 0.08 0.1 (number "guess" item) "guess"
                    expectNear 0.08 0.1 (number "slip" item) "slip")
        }

        test "the summary shows patterns, hierarchy and path" {
            withChain (fun _ fit ->
                let text = (slam (fit @ [ "--select"; "pem" ])).Output
                Expect.stringStarts text "4 patterns from 8 candidates\n" "first line"
                Expect.isMatch text @"\d\d\.\d% +\d+  110 +Add, Multiply\n" "a pattern"
                Expect.stringContains text "  Add > Multiply\n  Multiply > Divide\n" "hierarchy"
                Expect.isMatch text @"-4\.00 +4 .* selected\n" "path")
        }

        test "--at of the wrong kind names the path's range instead of a far point" {
            inTempFolder (fun folder ->
                let example name =
                    System.IO.Path.Combine(repositoryRoot, "docs/example", name)

                let fit =
                    slam [
                        "fit"
                        example "responses.csv"
                        "--q"
                        example "q.csv"
                        "--at=70"
                        "--out"
                        folder
                    ]

                Expect.stringContains fit.Output "from 1.00 to 0.30" "the summary"

                let shown =
                    slam [ "show"; System.IO.Path.Combine(folder, "fit.json"); "--at=-2"; "--dot" ]

                Expect.equal (shown.Status, shown.Output) (2, "") "no graph"
                Expect.stringContains shown.Error "from 1.00 to 0.30" "the remedy")
        }

        test "--at shows the hierarchy at the nearest point of the path" {
            withChain (fun _ fit ->
                let text = (slam (fit @ [ "--select=pem"; "--grid=-1,-3"; "--at"; "-2.9" ])).Output
                Expect.stringContains text "Hierarchy at λ = -3.00 (4 patterns)\n  Add > Multiply\n" "section")
        }

        test "--out writes every file, fit.json is what --json prints, and show prints the summary again" {
            withChain (fun folder fit ->
                let out = Path.Combine(folder, "out")
                let at (name: string) = Path.Combine(out, name)
                let printed = slam (fit @ [ "--json"; "--out"; out ])
                Expect.equal (File.ReadAllText(at "fit.json")) printed.Output "fit.json"
                Expect.equal (slam [ "show"; at "fit.json" ]).Output (slam fit).Output "show"

                Expect.equal
                    (slam [ "show"; at "fit.json"; "--dot" ]).Output
                    (File.ReadAllText(at "hierarchy.dot"))
                    "dot"

                Expect.stringContains (File.ReadAllText(at "hierarchy.dot")) "g1 -> g2;" "an edge"

                let patterns = File.ReadAllLines(at "patterns.csv")
                let share = number "proportion" (elements "patterns" printed.Json).[1]
                Expect.equal patterns[0] "Add,Multiply,Divide,proportion" "header"
                Expect.equal patterns[2] $"1,0,0,{share}" "a pattern"

                let slip = number "slip" (elements "items" printed.Json).[14]
                Expect.contains (File.ReadAllLines(at "items.csv")) $"Item15,dina,Add + Divide,slip,{slip}" "item"

                let persons = File.ReadAllLines(at "persons.csv")
                Expect.hasLength persons 601 "persons"
                Expect.stringStarts persons[8] "00007," "an id keeps its zeros"

                let again =
                    slam (fit @ [ "--json"; "--select=none"; "--patterns"; at "patterns.csv" ])

                Expect.equal (selected again.Json) chain "patterns.csv as a list of candidates")
        }

        test "one thread and two give the same bytes" {
            inTempFolder (fun folder ->
                let fit =
                    writeWide folder 8 3000
                    @ [ "--screen=gibbs"; "--grid=-2,-4"; "--tolerance=1e-3" ]

                let run (threads: string) =
                    let out = Path.Combine(folder, threads)
                    let outcome = slam (fit @ [ "--threads"; threads; "--out"; out; "--starts=2" ])
                    Expect.equal outcome.Status 0 outcome.Error
                    outcome.Output, contents out

                Expect.isTrue (run "1" = run "2") "summary and files")
        }

        test "the summary of 100 attributes keeps to 100 columns" {
            inTempFolder (fun folder ->
                let outcome = slam (writeWide folder 100 120)
                let lines = outcome.Output.Split '\n'
                Expect.equal outcome.Status 0 outcome.Error
                Expect.isLessThanOrEqual (lines |> Array.map String.length |> Array.max) 100 "width"
                Expect.isLessThan lines.Length 300 "length")
        }

        test "the summary of a thousand patterns lists the largest, and --all the rest" {
            inTempFolder (fun folder ->
                let fit = writeWide folder 10 100 @ [ "--select=none"; "--max-iterations=3" ]
                Expect.stringContains (slam fit).Output "and 994 smaller patterns" "short"
                Expect.isGreaterThan ((slam (fit @ [ "--all" ])).Output.Split '\n').Length 1024 "long")
        }
    ]

let private options =
    testList "options" [
        test "every option reaches the settings" {
            withChain (fun folder fit ->
                let given =
                    "--select fpvem --grid=0.9:0.7:0.1 --screen none --explore 2 --beta 0.02 --c 0.03 --rho 0.01 "
                    + "--gamma 0.5 --tolerance 1e-4 --max-iterations 900 --starts 2 --seed -5 --monotonicity none "
                    + "--hierarchy Add>Divide --model dino --item-model item13=gdina --out"

                let outcome = slam (fit @ List.ofArray (given.Split ' ') @ [ folder ])
                Expect.equal outcome.Status 0 outcome.Error
                let saved = FitFile.Read(Path.Combine(folder, "fit.json")).Value.Fit

                let expected =
                    FitSettings(
                        Population = PopulationKind.Patterns,
                        Method = SelectionMethod.FpVem,
                        Grid = ValueList.From [ 0.9; 0.8; 0.7 ],
                        Screening = ScreeningMethod.None,
                        Explore = 2,
                        Beta = 0.02,
                        Floor = 0.03,
                        ThresholdPersons = 6.0,
                        Gamma = 0.5,
                        Stopping = StoppingRule(Tolerance = 1e-4, MaxIterations = 900),
                        Starts = 2,
                        Seed = -5L,
                        Prerequisites = ValueList.From [ Prerequisite(0, 2) ]
                    )

                let models = [ for j in 1..15 -> if j = 13 then ItemModel.Gdina else ItemModel.Dino ]
                Expect.equal saved.Settings expected "settings"
                Expect.sequenceEqual saved.Model.Measurement.Models models "models"
                Expect.equal saved.Model.Measurement.Monotonicity Monotonicity.None "monotonicity")
        }

        test "a group that no pattern reaches is null, under a key in the order of the attributes" {
            withChain (fun _ fit ->
                let json =
                    (slam (fit @ [ "--model=gdina"; "--hierarchy=Add>Multiply"; "--json" ])).Json

                let probabilities = (elements "items" json).[12] |> field "probabilities"
                Expect.equal (field "01" probabilities).ValueKind JsonValueKind.Null "Multiply without Add"
                expectNear 0.08 0.1 (number "10" probabilities) "Add without Multiply")
        }

        test "a warning goes to standard error and the JSON, and --quiet silences the first" {
            withChain (fun _ fit ->
                let short = fit @ [ "--select=none"; "--max-iterations=1"; "--json" ]
                let outcome = slam short
                let code = elements "warnings" outcome.Json |> List.head |> field "code"
                Expect.isFalse ((field "converged" outcome.Json).GetBoolean()) "converged"
                Expect.stringStarts outcome.Error $"warning [{code}]: " "standard error"
                Expect.equal (slam (short @ [ "--quiet" ])) { outcome with Error = "" } "quiet")
        }

        test "a grid holds exactly the numbers that one would type" {
            let down = TuningGrid.Parse "0.90:0.60:0.01"
            Expect.equal (down.Count, down[20], down[30]) (31, 0.7, 0.6) "downwards"
            Expect.sequenceEqual (TuningGrid.Parse "-1:-0.25:0.3") [ -1.0; -0.7; -0.4 ] "upwards, stopping short"
            Expect.sequenceEqual (TuningGrid.Parse "-0.2, -4") [ -0.2; -4.0 ] "a list"
        }
    ]

[<Tests>]
let tests = testList "slam fit" [ results; options ]
