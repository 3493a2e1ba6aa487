/// The reader of plain lines against the ordinary one, which reads every line once any is to be ignored.
module Slam.Properties.PlainLineTests

open System
open System.IO
open Expecto
open Slam.Core
open Slam.Shell

/// A table of some hundred kilobytes, in which a few lines are spelled otherwise or hold no person.
let private table (seed: int) =
    let random = Random seed
    let pick (choices: 'T list) = choices[random.Next choices.Length]

    let items, delimiter =
        pick [ 3; 9; 30; 63; 64; 65; 128; 150 ], pick [ ","; ","; ";"; "\t" ]

    let lineBreak, missing, rate =
        pick [ "\n"; "\r\n" ], pick [ "NA"; ""; "." ], pick [ 0.0; 0.0; 0.2 ]

    let id =
        pick [ None; Some(fun i -> $"{i + 1}"); Some(fun i -> $"\"s{i * 7 % 5000}\"") ]

    let line (first: string) (cells: string seq) =
        String.Join(delimiter, (if id.IsSome then Seq.append [ first ] cells else cells))

    let person (i: int) =
        let answer _ =
            if random.NextDouble() < rate then
                missing
            else
                string (random.Next 2)

        line (id |> Option.fold (fun _ name -> name i) "") (Array.init items answer)

    let harmless = [
        ""
        line "" (Seq.replicate items "")
        line "x1" (Seq.replicate items " 1")
        line "x2" (Seq.replicate items "NA")
        line "\"two\nlines\"" (Seq.replicate items "0")
        line "Ann" (Seq.replicate items "1")
        line "x3" (Seq.replicate items "0") + delimiter
        line "x4" (Seq.replicate items "0") + "\r" + person 0
    ]

    let harmful = [
        line "x5" (Seq.replicate (items - 1) "0")
        line "x6" (Seq.replicate (items + 1) "1")
        line "x7" (Seq.append (Seq.replicate (items - 1) "0") [ "2" ])
        line "Points possible" (Seq.replicate items "1")
        line "Mean" (Seq.replicate items "0.5")
    ]

    let lines = Array.init (300 + 150_000 / items) person

    for odd in
        List.init (pick [ 0; 1; 6 ]) (fun _ -> pick harmless)
        @ pick [ []; []; [ pick harmful ] ] do
        lines[pick [
                  lines.Length - 1
                  random.Next(260, lines.Length)
                  random.Next(260, lines.Length)
              ]] <- odd

    items,
    String.Join(lineBreak, Array.append [| line "id" (Seq.init items (fun j -> $"I{j + 1}")) |] lines)
    + pick [ lineBreak; "" ]

let private readsAlike (seed: int) =
    let items, text = table seed
    let path = Path.GetTempFileName()

    try
        File.WriteAllText(path, text)
        use map = new ParallelBlockMap(2)
        let quick = InputOptions.Default

        let ordinary =
            quick.WithResponseTable(TableOptions.Default.WithIgnoredLines [ "9999999" ])

        let whole options =
            DatasetReader.ReadOn(path, null, options, map, Threading.CancellationToken.None)

        let q = QMatrix.FromRows(List.replicate items [| 1 |])

        let batches (options: InputOptions) =
            DatasetReader.ReadBatches(path, q, options.WithByPosition true, 1777)
            |> Seq.toList

        let result = whole quick
        Expect.equal result (whole ordinary) $"the whole of table {seed}"
        Expect.equal (batches quick) (batches ordinary) $"the batches of table {seed}"
        result.IsSuccess
    finally
        File.Delete path

[<Tests>]
let tests =
    test "plain lines give the persons, warnings and errors of the ordinary reader" {
        let read = List.map readsAlike [ 1..60 ] |> List.filter id |> List.length
        Expect.isTrue (read >= 25 && read <= 55) $"both outcomes occur: {read} of 60 tables were read"
    }
