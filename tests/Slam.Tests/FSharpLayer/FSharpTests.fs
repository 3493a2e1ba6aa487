module Slam.Tests.FSharpTests

open System
open System.IO
open Expecto
open MathNet.Numerics.LinearAlgebra
open Slam.Core
open Slam.Shell
open Slam.FSharp

let private example name =
    Path.Combine(repositoryRoot, "docs", "example", name)

let private data = lazy (Dataset.load (example "responses.csv") (example "q.csv"))

let private quick = {
    FitOptions.defaults with
        Method = SelectionMethod.FpVem
        Threads = Some 1
}

let private fit = lazy (Fit.run quick data.Value)

let private identities = Q.parse [ "10"; "01"; "10"; "01"; "10"; "01" ]

let private tables =
    testList "tables" [
        test "Q keeps its orientation through arrays and matrices" {
            let table = array2D [ [ 1; 0 ]; [ 0; 1 ]; [ 1; 1 ] ]
            let q = Q.ofArray2D table
            Expect.equal q (qOf [ "10"; "01"; "11" ]) "rows are items"
            Expect.equal (Q.toArray2D q) table "back as an array"
            Expect.equal (Q.ofMatrix (Q.toMatrix q)) q "back through a matrix"
        }

        test "a missing answer is -1, NaN or None" {
            let responses =
                Responses.ofMatrix (CreateMatrix.DenseOfArray(array2D [ [ 1.0; nan; 0.0 ] ]))

            Expect.equal (Responses.toArray2D responses) (array2D [ [ 1; -1; 0 ] ]) "codes"
            Expect.isTrue (Double.IsNaN((Responses.toMatrix responses).At(0, 1))) "NaN"

            Expect.equal
                [ for item in 0..2 -> Responses.answer 0 item responses ]
                [ Some true; None; Some false ]
                "options"
        }

        test "a matrix entry that is no answer is refused, not rounded" {
            for value in [ 0.5; -1.0; 2.0 ] do
                Expect.throwsT<ArgumentException>
                    (fun () -> Responses.ofMatrix (CreateMatrix.Dense(1, 1, value)) |> ignore)
                    $"{value}"
        }

        test "Γ has a row an item and follows the model's gate" {
            let gamma model =
                Patterns.parse [ "00"; "10"; "11" ]
                |> Gamma.create (Q.parse [ "10"; "11" ] |> Q.under model)
                |> Gamma.toArray2D

            Expect.equal (gamma ItemModel.Dina) (array2D [ [ 0; 1; 1 ]; [ 0; 0; 1 ] ]) "DINA"
            Expect.equal (gamma ItemModel.Dino) (array2D [ [ 0; 1; 1 ]; [ 0; 1; 1 ] ]) "DINO"
        }

        test "read options reach the reader, and bad input is an Error with its place" {
            inTempFolder (fun folder ->
                let responses, q = Path.Combine(folder, "r.csv"), Path.Combine(folder, "q.csv")
                File.WriteAllText(responses, "who,w,a,b\nx,2,1,9\ny,3,0,1\n")
                File.WriteAllText(q, "item,S\na,1\nb,1\n")
                let error = Expect.wantError (Dataset.read responses q) "9 is not declared"
                Expect.equal (error.Line, error.Column) (2L, 4) "place"

                let options = {
                    ReadOptions.defaults with
                        Id = Some "who"
                        Weights = Some "w"
                        Missing = [ "9" ]
                }

                let read = Expect.wantOk (Dataset.readWith options responses q) "9 is declared"
                Expect.equal (List.ofSeq read.Ids, read.Responses.TotalWeight) ([ "x"; "y" ], 5.0) "ids and weights")
        }
    ]

let private fitting =
    testList "fitting" [
        test "the default options are the core's" {
            Expect.equal (FitOptions.settings identities FitOptions.defaults) FitSettings.Default "settings"

            Expect.equal
                (SimulationOptions.design (SimulationOptions.paper 4))
                (SimulationDesign.TwoParameter(4, 1000, 0.2))
                "design"
        }

        test "every option reaches the core" {
            let options = {
                quick with
                    ItemModels = [ ("Item2", ItemModel.Dino) ]
                    Monotonicity = Monotonicity.None
                    Grid = [ 0.5 ]
                    Screening = ScreeningMethod.Gibbs
                    Explore = Some 3
                    Allowed = [ pattern "10" ]
                    Hierarchy = [ ("A2", "A1") ]
                    Beta = 0.1
                    Floor = 0.2
                    ThresholdPersons = 0.3
                    Gamma = 0.4
                    Tolerance = 0.05
                    MaxIterations = 6
                    Starts = 7
                    Seed = 8L
            }

            let expected =
                FitSettings.Default
                    .WithMethod(SelectionMethod.FpVem)
                    .WithGrid([ 0.5 ])
                    .WithScreening(ScreeningMethod.Gibbs)
                    .WithExplore(3)
                    .WithAllowedPatterns([ pattern "10" ])
                    .WithPrerequisites([ Prerequisite(1, 0) ])
                    .WithBeta(0.1)
                    .WithFloor(0.2)
                    .WithThresholdPersons(0.3)
                    .WithGamma(0.4)
                    .WithStopping(StoppingRule(Tolerance = 0.05, MaxIterations = 6))
                    .WithStarts(7)
                    .WithSeed(8L)

            let measurement = FitOptions.measurement identities options
            Expect.equal (FitOptions.settings identities options) expected "settings"

            Expect.equal
                (measurement.Models.IndexOf ItemModel.Dino, measurement.Monotonicity)
                (1, Monotonicity.None)
                "test"
        }

        test "an unknown attribute is named" {
            Expect.throwsC
                (fun () ->
                    FitOptions.settings identities {
                        quick with
                            Hierarchy = [ ("A1", "Algebra") ]
                    }
                    |> ignore)
                (fun error -> Expect.stringContains error.Message "'Algebra'" "message")
        }

        test "the example's hierarchy comes back by name" {
            let edges = [
                for edge in (Fit.hierarchy fit.Value).Edges -> List.exactlyOne edge.Before, List.exactlyOne edge.After
            ]

            let truth = [
                "Addition", "Multiplication"
                "Addition", "Subtraction"
                "Division", "Fractions"
                "Multiplication", "Division"
                "Subtraction", "Division"
                "Subtraction", "Negatives"
            ]

            Expect.equal (List.sort edges) truth "edges"
        }

        test "a saved analysis reads back equal" {
            inTempFolder (fun folder ->
                let analysis = Analysis.run quick data.Value |> Analysis.withBootstrap 2 data.Value
                Analysis.save folder data.Value analysis

                Expect.equal
                    (analysis.Fit, analysis.Bootstrap.Value.Resamples)
                    (fit.Value, 2)
                    "the same fit, resampled"

                Expect.equal (Analysis.read (Path.Combine(folder, "fit.json"))) (Ok analysis) "fit.json")
        }

        test "states are the steps in order" {
            let start =
                Q.classes data.Value.Q
                |> SlamModel.uniform 0.2 0.8 (Q.under ItemModel.Dina data.Value.Q)

            let first = Estimator.Pem -2.0 |> Estimator.init data.Value.Responses start

            Expect.equal
                (Estimator.states first |> Seq.item 2)
                (first |> Estimator.step |> Estimator.step)
                "third state"

            Expect.equal (Estimator.run StoppingRule.Default first).StopReason StopReason.Converged "run"
        }

        test "mean mastery over the persons is the population's" {
            let mastery = Inference.mastery data.Value fit.Value

            let shares =
                SlamModel.proportions fit.Value.Model
                * Patterns.toMatrix fit.Value.Model.Patterns

            expectNear 1e-3 0.0 ((mastery.ColumnSums() / 800.0 - shares).InfinityNorm()) "gap"
        }

        test "data with other items are refused" {
            let other =
                Dataset.create (data.Value.Q |> Q.withItems (Seq.rev data.Value.Q.ItemNames)) data.Value.Responses

            Expect.throwsT<ArgumentException> (fun () -> Inference.classify other fit.Value |> ignore) "items"
        }

        test "a study has a row for each design and method" {
            let design = {
                SimulationOptions.paper 3 with
                    TruePatterns = Patterns.parse [ "000"; "110"; "111" ]
                    Noise = 0.05
            }

            let summary =
                [ Study.cell [ ("N", "1000") ] design ]
                |> Study.create "s" [ "fpvem" ]
                |> Study.withReplications 2
                |> Study.run

            let row = Seq.exactlyOne summary.Rows
            Expect.equal (row.Cell, row.Replications, row.SelectedSize.Mean) ("N=1000", 2, 3.0) "row"
        }
    ]

let private verdicts =
    testList "verdicts" [
        test "a certificate verifies, and a forged one does not" {
            let measurement, all = Q.under ItemModel.Dina identities, Q.classes identities

            match Identifiability.check measurement all with
            | {
                  Finding = Identifiable
                  ConditionsAB = Holds proof
              } ->
                Expect.isTrue (Identifiability.verify measurement all proof) "genuine"

                Expect.isFalse
                    (Identifiability.verify measurement all (Certificate(proof.S1, proof.S1, proof.Alterations)))
                    "forged"
            | other -> failtest (Show.verdict other)
        }

        test "a rival set comes with its witness" {
            match
                (Patterns.parse [ "00"; "01" ]
                 |> Identifiability.check (Q.under ItemModel.Dina identities))
                    .Finding
            with
            | UpToLabels(Some(_, rival)) -> Expect.equal rival.Patterns (patterns [ "10"; "11" ]) "rival"
            | other -> failtest $"%A{other}"
        }
    ]

let private printers =
    testList "printers" [
        test "Q and Γ are aligned tables" {
            let q = Q.parse [ "10"; "11" ] |> Q.withAttributes [ "Add"; "Carry" ]
            let gamma = Patterns.parse [ "10"; "11" ] |> Gamma.create (Q.under ItemModel.Dina q)
            Expect.equal (Show.tryTable q) (Some "Q      Add  Carry\nItem1  1    ·\nItem2  1    1") "Q"
            Expect.equal (Show.tryTable gamma) (Some "Γ      10  11\nItem1  1   1\nItem2  ·   1") "Γ"
            Expect.isNone (Show.tryTable 3) "other types"
        }

        test "a large Q is cut short" {
            let lines = (Show.q (QDesign.TwoParameter(200).Draw(RandomKey 1L))).Split '\n'
            Expect.equal (lines.Length, Array.last lines) (32, "… and 570 more rows") "rows"
            Expect.all lines (fun line -> line.Length <= 120) "columns"
        }

        test "what follows from a fit shows its figures" {
            let shown (value: obj) =
                Expect.wantSome (Show.tryTable value) (value.GetType().Name)

            let diagnosis = Inference.diagnose data.Value fit.Value
            Expect.stringContains (shown diagnosis) $"SRMSR %.3f{diagnosis.ModelFit.Srmsr.Value}\n" "diagnosis"

            Expect.isMatch
                (shown (Inference.classify data.Value fit.Value))
                @"(?s)^Person.*\n0 +[01]{6} .*770 more rows$"
                "persons"

            Expect.isMatch
                (shown (Inference.bootstrap 1 data.Value fit.Value))
                @"(?s)[01]{6} +1\.000.*0 > 1 +1\.000"
                "bootstrap"

            Expect.stringContains
                (shown (Inference.compare [ fit.Value; fit.Value ]))
                $"%.2f{fit.Value.Bic}"
                "comparison"

            Expect.isMatch (shown fit.Value.Model.Items) @"dina +0\.\d{3} 0\.\d{3}\n" "items"
        }

        test "a fit and a verdict show their findings" {
            Expect.isMatch (Show.fit fit.Value) "(?s)^Fit: 11 patterns.*Division +Fractions" "fit"

            Expect.isMatch
                (Show.verdict (Identifiability.checkFit fit.Value))
                "(?s)^Identifiable.*A and B +Holds"
                "verdict"
        }
    ]

[<Tests>]
let tests = testList "F# layer" [ tables; fitting; verdicts; printers ]
