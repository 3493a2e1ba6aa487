module Slam.Tests.StudyFolderTests

open System
open System.IO
open System.Threading
open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.SmallStudy

let private unsharded = lazy statistics (StudyRunner.Run study)

let private results (folder: string) =
    Path.Combine(folder, "results-1-of-1.jsonl")

/// The summary, and how many replications had to be run for it.
let private resume (wanted: Study) (folder: string) =
    let run = ref 0

    let summary =
        StudyRunner.RunInFolder(wanted, folder, progress = fun step -> run.Value <- step.Done)

    summary, run.Value

let private expectRefusal (cause: string) (action: unit -> 'T) =
    let refusal = Expect.throwsC (action >> ignore) id
    Expect.isTrue (refusal :? StudyFolderException) $"{refusal}"
    Expect.stringContains refusal.Message cause "message"

let private folderTest (name: string) (body: string -> unit) = test name { inTempFolder body }

[<Tests>]
let tests =
    testList "study folders" [
        folderTest "shards merge to exactly the unsharded statistics" (fun folder ->
            let folders = [ for index in 1..3 -> Path.Combine(folder, string (index % 2)) ]

            folders
            |> List.iteri (fun i place -> StudyRunner.RunInFolder(study, place, Shard.From(i + 1, 3)) |> ignore)

            Expect.isFalse (StudyRunner.Merge [ folders[0] ]).IsComplete "one folder alone"
            Expect.equal (statistics (StudyRunner.Merge(List.rev folders))) unsharded.Value "with one folder twice")

        test "shards divide a study evenly, without overlap" {
            for count in [ 1; 2; 3; 10; 13 ] do
                let parts = [ for index in 1..count -> List.ofSeq (Shard.From(index, count).Places study) ]
                Expect.equal (List.sort (List.concat parts)) (List.sort (List.ofSeq (Shard.Whole.Places study))) "all"
                Expect.all parts (fun part -> part.Length <= (9 + count) / count) "even"
        }

        folderTest "a cancelled study resumes where it stopped" (fun folder ->
            use stop = new CancellationTokenSource()
            use map = new ParallelBlockMap(1, stop.Token)

            let cancel (step: FitProgress) =
                if step.Done = 4 then
                    stop.Cancel()

            Expect.throwsT<OperationCanceledException>
                (fun () -> StudyRunner.RunInFolder(study, folder, null, map, cancel) |> ignore)
                "cancelled"

            let summary, run = resume study folder
            Expect.equal (statistics summary, run) (unsharded.Value, 6) "resumed")

        folderTest "a file cut anywhere resumes" (fun folder ->
            resume study folder |> ignore
            let whole = File.ReadAllBytes(results folder)

            for length, lost in [ whole.Length - 1, 1; whole.Length - 30, 1; 40, 10; 0, 10 ] do
                File.WriteAllBytes(results folder, whole[.. length - 1])
                let summary, run = resume study folder
                Expect.equal (statistics summary, run) (unsharded.Value, lost) $"cut at {length}"
                Expect.equal (StudyRunner.Merge [ folder ]) summary "the file is whole again")

        folderTest "more replications extend a study, and other shards' work is not repeated" (fun folder ->
            StudyRunner.RunInFolder(study.WithReplications 2, folder, Shard.From(1, 2))
            |> ignore

            Expect.equal (snd (resume (study.WithReplications 2) folder)) 2 "the other half"
            Expect.equal (snd (resume study folder)) 6 "three more in each cell"
            Expect.equal (statistics (StudyRunner.Merge [ folder ])) unsharded.Value "statistics")

        folderTest "another study's folder is refused and left as it is" (fun folder ->
            let mine, theirs = Path.Combine(folder, "mine"), Path.Combine(folder, "theirs")
            resume study mine |> ignore
            let before = File.ReadAllText(results mine)

            let changed (change: SimulationDesign -> SimulationDesign) =
                study.WithCells [ for one in study.Cells -> StudyCell(one.Factors, change one.Design) ]

            for other in
                [
                    study.WithSeed 2L
                    study.WithCells [ cell 40 ]
                    study.WithMethods [
                        study.Methods[0]
                        StudyMethod(study.Methods[1].Name, study.Methods[1].Settings.WithFloor 0.1)
                    ]
                    changed _.WithNoise(0.1)
                    changed _.WithQ(QDesign.AllEffect 5)
                    changed _.WithPrerequisites([ Prerequisite(0, 1) ])
                    changed _.WithShares([ 1.0; 2.0; 3.0; 4.0 ])
                ] do
                expectRefusal "another study" (fun () -> StudyRunner.RunInFolder(other, mine, Shard.From(2, 2)))

            Expect.equal
                (Directory.GetFiles mine, File.ReadAllText(results mine))
                ([| results mine |], before)
                "unchanged"

            resume (study.WithSeed 2L) theirs |> ignore
            expectRefusal "seed is 2" (fun () -> StudyRunner.Merge [ mine; theirs ]))

        folderTest "a shard cannot run twice at once" (fun folder ->
            use _running = ResultLog.Open(folder, StudyPlan.Of study, Shard.Whole)
            expectRefusal "already running" (fun () -> resume study folder))

        folderTest "a method that cannot run does not tie up the folder" (fun folder ->
            let wrong = study.WithMethods [ StudyMethod.Parse "pem:grid=0.5" ]
            Expect.throwsT<ArgumentException> (fun () -> resume wrong folder |> ignore) "λ must be negative"
            Expect.isTrue (fst (resume study folder)).IsComplete "the corrected study runs there")

        folderTest "damage and newer formats are named" (fun folder ->
            resume study folder |> ignore
            let lines = File.ReadAllLines(results folder)

            for line, text, cause in
                [
                    3, lines[3].Substring 5, "line 4 is damaged"
                    2, lines[2].Replace("\"cell\":1", "\"cell\":2"), "line 3 is damaged"
                    1, "[]", "line 2 is damaged"
                    0, lines[0].Replace("\"formatVersion\":1", "\"formatVersion\":3"), "Update Slam"
                ] do
                File.WriteAllLines(results folder, Array.updateAt line text lines)
                expectRefusal cause (fun () -> StudyRunner.Merge [ folder ]))

        folderTest "results of format version 1 are merged and resumed" (fun folder ->
            File.Copy(results (Path.Combine(__SOURCE_DIRECTORY__, "version-1")), results folder)
            let row = (StudyRunner.Merge [ folder ]).Rows[1]
            Expect.equal (row.Cell, row.Method, row.Replications) ("N=40", "pem:screen=gibbs", 2) "row"
            Expect.equal (row.Precision, row.TruePositiveRate.Mean) (MonteCarloEstimate(0.625, 0.375, 2), 0.5) "rates"
            expectNear 1e-6 0.190544 row.ProportionRmse.Mean "RMSE"
            Expect.equal (snd (resume study folder)) 6 "only the missing replications run")

        folderTest "the command's shards and merge write one summary" (fun folder ->
            let run extra =
                slam (
                    [
                        "study"
                        "--attributes"
                        "4"
                        "--replications"
                        "3"
                        "--out"
                        folder
                        "--json"
                    ]
                    @ extra
                )

            Expect.stringContains (run [ "--shard"; "1/2" ]).Error "incomplete-study" "the first shard warns"
            Expect.isTrue ((run [ "--shard"; "2/2" ]).Json.GetProperty("complete").GetBoolean()) "complete"
            let merged = slam [ "study"; "--merge"; folder; "--out"; folder; "--json" ]
            Expect.equal (File.ReadAllText(Path.Combine(folder, "summary.json"))) merged.Output "summary.json"

            Expect.stringStarts
                (File.ReadAllText(Path.Combine(folder, "summary.csv")))
                "noise,K,N,method,replications,precision,precisionSe"
                "CSV"

            Expect.equal (run [ "--seed"; "2" ]).Status 2 "another study")
    ]
