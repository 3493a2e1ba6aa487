module Slam.Tests.LargeLogTests

open System.IO
open Expecto
open Slam.Core
open Slam.Shell
open Slam.FSharp
open Slam.Tests.CommandLineExamples

/// Item j needs skill j modulo their number. Odd items are easy, and even ones hard.
let private model (items: int) (skills: int) =
    let q =
        QMatrix.FromPatterns(List.init items (fun j -> AttributePattern.FromAttributes(skills, [ j % skills ])))

    let chances =
        List.init items (fun j -> if j % 2 = 1 then [| 0.45; 0.92 |] else [| 0.12; 0.65 |])

    NetworkModel
        .From(
            ItemParameters.FromProbabilities(Q.under ItemModel.Dina q, chances),
            Network.From(List.replicate skills (NetworkNode.Root(0.0, 0.5)))
        )
        .WithAbilitySlopes(List.replicate items 0.8)

/// Writes skills.csv, and a simulated log as train.csv and test.csv. Nobody answers item 1 in train.csv.
let private writeLog (folder: string) (model: NetworkModel) (persons: int) (answers: float) =
    let responses =
        NetworkSimulation.Draw(model, persons, RandomKey 3L, 1.0 - answers / float model.Q.ItemCount).Responses

    let test, train =
        [
            for person in 0 .. persons - 1 do
                for item in responses.Lists.ItemsOf person -> person, item
        ]
        |> List.indexed
        |> List.partition (fun (row, (_, item)) -> row % 4 = 0 || item = 0)

    for name, rows in [ "train.csv", train; "test.csv", test ] do
        File.WriteAllLines(
            Path.Combine(folder, name),
            "user_id,item_id,score"
            :: [ for _, (i, j) in rows -> $"u{i},{j + 1},{responses.Answer(i, j)}" ]
        )

    File.WriteAllLines(
        Path.Combine(folder, "skills.csv"),
        "item_id,skills"
        :: [
            for j, row in Seq.indexed model.Q.Rows -> $"{j + 1},[{row.Attributes[0] + 1}]"
        ]
    )

[<Tests>]
let tests =
    testList "large logs" [
        test "a log goes from its files to predictions, with a short summary and a small report" {
            inTempFolder (fun folder ->
                let path name = Path.Combine(folder, name)
                writeLog folder (model 3000 160) 500 30.0
                let flags = [ "--general-ability"; "--fixed-graph"; "--max-iterations=30"; "--out"; folder ]
                let summary = slam ([ "fit"; path "train.csv"; "--q"; path "skills.csv" ] @ flags)
                Expect.stringContains summary.Output "No pattern is common" summary.Error
                Expect.stringContains summary.Output "15 least mastered of 160 attributes" "attributes"
                Expect.isLessThan (summary.Output.Split('\n').Length) 80 "lines"
                let report = File.ReadAllText(path "report.html")
                Expect.isLessThan report.Length 120_000 "the report's size"
                Expect.stringContains report "Over all answered items" "the items in brief"
                Expect.isFalse (report.Contains "figure-patterns") "a figure of patterns that nobody has"

                let json =
                    (slam [
                        "predict"
                        path "fit.json"
                        path "train.csv"
                        "--for"
                        path "test.csv"
                        "--json"
                    ])
                        .Json

                Expect.isGreaterThan ((field "auc" json).GetDouble()) 0.7 "AUC"
                Expect.exists (elements "warnings" json) (field "code" >> string >> (=) "unseen-items") "the warning"

                // Skill 1 has only hard items, so the one that nobody answered is taken to be hard.
                let fit = FitFile.Read(path "fit.json").Value.Fit
                let data = DatasetReader.ReadResponses(path "train.csv", fit.Model.Q).Value

                let chance =
                    Prediction.chances data [ "new", fit.Model.Q.ItemNames[0] ] fit
                    |> List.exactlyOne

                expectNear 0.12 0.4 chance "a stranger's chance on an unseen item"

                let counts = fit.Fitted.Sum(data.Responses, BlockMap.Sequential)
                let pairs = PairTables.Of(counts, Effort.Usual)
                Expect.stringContains pairs.Reason "too many item pairs" "pairs"
                let rmsd = ItemFit.From([| counts |], pairs).Rmsd
                Expect.all rmsd (fun one -> not one.IsAvailable) "an RMSD from a handful of answers"
                Expect.equal (slam [ "verify"; path "fit.json"; path "train.csv" ]).Status 0 "verify")
        }

        test "the booklets of a log are those of its table" {
            for seed in 1L .. 20L do
                let log = NetworkSimulation.Draw(model 70 3, 60, RandomKey seed, 0.97).Responses
                let table = Responses.toArray2D log |> Responses.ofArray2D

                let booklets (responses: Responses) =
                    let all = Booklets.Of responses
                    all.HasWhole, all.Unanswered, [ for booklet in all.All -> booklet.Items, booklet.Persons ]

                Expect.notEqual log.IsSparse table.IsSparse "the forms"
                Expect.equal (booklets log) (booklets table) $"seed {seed}"
        }

        test "a log too large for a table has a verdict" {
            let (truth, persons) = (model 100_000 2, 180_000)

            let log =
                Responses.ofAnswers persons 100_000 (Seq.init persons (fun i -> i, i % 100_000, i % 3 = 0))

            Expect.throwsT<LimitExceededException> (fun () -> log.RightBits |> ignore) "a table"
            let verdict = NetworkVerdict.Of(truth.Measurement, log, false, true)
            Expect.equal (verdict.Conclusion, verdict.Unanswered.Count) (Conclusion.Undetermined, 0) "verdict"
        }
    ]
