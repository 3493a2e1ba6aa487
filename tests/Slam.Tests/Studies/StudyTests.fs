module Slam.Tests.StudyTests

open System
open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.SmallStudy

let private words (text: string) = List.ofArray (text.Split ' ')

let private levels (pairs: (string * string) list) = List.map StudyFactor pairs

[<Tests>]
let tests =
    testList "studies" [
        test "a small run of Table 1 shows the paper's finding" {
            let cells =
                StudyPresets.Named("table1").WithLevels(levels [ "noise", "0.1"; "K", "15"; "N", "500" ])

            let rows = StudyRunner.Run(cells.WithReplications 4).Rows

            Expect.sequenceEqual
                (Seq.map (fun (row: StudyRow) -> row.Method) rows)
                [ "threshold"; "pem"; "fpvem"; "auto" ]
                "methods"

            Expect.isLessThan rows[0].Precision.Mean 0.5 "plain EM selects far too many"
            expectNear 0.05 1.0 rows[1].ScreeningCoverage.Mean "coverage"

            for row in Seq.tail rows do
                expectNear 0.05 1.0 row.Accuracy.Mean row.Method
                expectNear 0.01 (sqrt (0.1 * 0.9 / 500.0)) row.ProportionRmse.Mean "a share's sampling error"
        }

        test "the statistics are those of the single fits" {
            let method, one = study.Methods[0], study.Cells[1]

            let precisions = [
                for replication in 0..4 do
                    let data = study.DataOf(one, replication)

                    let fit =
                        PatternSelection.Fit(data.Responses, data.Model.Measurement, method.Settings)

                    PatternRecovery.Of(data.Model, fit.Model).Precision
            ]

            let row = StudyRunner.Run(study).Rows[2]
            let mean = List.average precisions

            let error =
                sqrt (List.sumBy (fun value -> (value - mean) ** 2.0) precisions / 4.0 / 5.0)

            Expect.isGreaterThan error 0.0 "the replications differ"
            expectNear 1e-12 mean row.Precision.Mean "mean"
            expectNear 1e-12 error row.Precision.StandardError "standard error"
            Expect.equal row.ScreeningCoverage.Count 0 "no screening"
        }

        test "a row depends on neither the threads, the other cells nor the other methods" {
            use map = new ParallelBlockMap(3)
            let whole = statistics (StudyRunner.Run study)
            Expect.equal (statistics (StudyRunner.Run(study, map))) whole "threads"
            let part = study.WithCells([ study.Cells[1] ]).WithMethods [ study.Methods[1] ]
            Expect.equal (statistics (StudyRunner.Run part)) [ whole[3] ] "alone"
            Expect.notEqual (statistics (StudyRunner.Run(study.WithSeed 2L))) whole "another seed"
        }

        test "every preset's designs can be drawn" {
            for name in StudyPresets.Names do
                for one in StudyPresets.Named(name).Cells do
                    Expect.isGreaterThanOrEqual
                        (one.Design.DrawModel(RandomKey 1L).Patterns.Count)
                        (min 10 (1 <<< min 4 one.Design.Q.AttributeCount))
                        $"{name}: {one.Name}"
        }

        test "the paper's figures stand in their cells" {
            let published (table: string) (cell: string) =
                (StudyPresets.Named(table).Cells |> Seq.find (fun one -> one.Name = cell)).Published

            Expect.equal
                (StudyPresets.Named("table1").Cells.Count, StudyPresets.Named("table2").Cells.Count)
                (18, 9)
                "cells"

            Expect.contains (published "table1" "noise=0.2 K=20 N=500") (PublishedResult("pem", 0.609, 0.641)) "weak"

            Expect.contains
                (published "table1" "noise=0.1 K=10 N=1000")
                (PublishedResult("threshold", 0.167, 1.0))
                "strong"

            Expect.contains
                (published "table2" "noise=0.1 K=20 N=150")
                (PublishedResult("fpvem", 0.741, 0.743))
                "Table 2"
        }

        test "a method's text sets its settings" {
            let expected =
                FitSettings(Method = SelectionMethod.Pem, Explore = 3, Floor = 0.05).WithGrid [ -1.0; -2.0 ]

            Expect.equal (StudyMethod.Parse "PEM:explore=3:c=0.05:grid=-1/-2").Settings expected "PEM"
            Expect.equal (StudyMethod.Parse "vem").Settings (StudyMethod.Parse "fpvem:grid=1").Settings "VEM"

            for text in [ "lasso"; "pem:c"; "pem:d=1"; "pem:c=x"; "" ] do
                Expect.throwsT<FormatException> (fun () -> StudyMethod.Parse text |> ignore) text
        }

        test "the command crosses lists of design options" {
            let json =
                (slam (words "study --attributes 4 --persons 30,60 --model dina,dino --replications 2 --json")).Json

            let cells = [
                for row in json.GetProperty("rows").EnumerateArray() ->
                    [ for f in row.GetProperty("factors").EnumerateObject() -> f.Value.GetString() ]
            ]

            Expect.equal
                cells
                [
                    for n in [ "30"; "60" ] do
                        for model in [ "dina"; "dino" ] -> [ "0.2"; "4"; n; model ]
                ]
                "cells"
        }

        test "Markdown puts the paper beside our figures" {
            let text =
                (slam (words "study table2 --cells K=15,N=150 --methods pem --replications 1 --markdown")).Output

            Expect.stringContains
                text
                "| noise | K | N | pem | paper |\n| --- | --- | --- | --- | --- |\n| 0.1 | 15 | 150 | "
                "head"

            Expect.stringContains text " | 0.900 / 0.902 |\n" "the paper's figures"
        }

        for options, cause in
            [
                "", "Name a preset"
                " table3", "table1, table2"
                " table1 --cells K=11", "K=15"
                " table1 --persons 100", "--cells"
                " table1 --shard 1/2", "--out"
                " table1 --shard 0/2", "from 1 to N"
                " table1 --methods pem,pem", "twice"
                " table1 --merge somewhere", "no preset"
                " --merge absent", "absent"
            ] do
            test $"slam study{options} is refused" {
                let outcome = slam (words ("study" + options))
                Expect.equal outcome.Status 2 "status"
                Expect.stringContains outcome.Error cause "message"
            }
    ]
