/// One small data set to write as platforms do, and assertions on what `slam read` makes of it.
module Slam.Tests.Exports

open System
open System.IO
open Expecto

/// Scores of persons 1 to 16 on items 1 to 6.
let score: int -> int -> int =
    let random = Random 29
    let table = Array2D.init 16 6 (fun _ _ -> random.Next 2)
    fun person item -> table[person - 1, item - 1]

let persons = [ 1..16 ]
let items = [ 1..6 ]

/// The first skill, the second, or both.
let skillsOf (item: int) : int list =
    [ [ 0 ]; [ 1 ]; [ 0; 1 ] ][(item - 1) / 2]

let private lines (rows: string seq) = String.concat "\n" rows + "\n"

let cells (cell: int -> string) : string = String.concat "," (List.map cell items)

let wide (header: string) (row: int -> string) : string = lines (header :: List.map row persons)

let long (header: string) (row: int -> int -> string) : string =
    lines (
        header
        :: [
            for i in persons do
                for j in items -> row i j
        ]
    )

let bank (header: string) (row: int -> string) : string = lines (header :: List.map row items)

let bitsOf (item: int) : string = [ "1,0"; "0,1"; "1,1" ][(item - 1) / 2]

let listOf (mark: string) (names: string list) (item: int) : string =
    String.concat mark [ for k in skillsOf item -> names[k] ]

let itemNames = cells (sprintf "Q%d")
let scoresOf (person: int) : string = cells (score person >> string)
let plainResponses = wide $"id,{itemNames}" (fun i -> $"p{i},{scoresOf i}")
let plainQ = bank "item,add,carry" (fun j -> $"Q{j},{bitsOf j}")

/// The option of A to D that a person chose, and the right one.
let keyOf (item: int) : int = item % 4

let chosen (person: int) (item: int) : int =
    (keyOf item + (1 - score person item) * (1 + person % 3)) % 4

let letter (option: int) : string = string "ABCD".[option]

/// Runs `slam read`. A flag of the form @text stands for a file with that text.
let readExport (responses: string) (q: string) (flags: string list) : Outcome * string list * string list =
    inTempFolder (fun folder ->
        let saved (name: string) (text: string) =
            let path = Path.Combine(folder, name)
            File.WriteAllText(path, text)
            path

        let out = Path.Combine(folder, "out")

        let outcome =
            slam [
                yield! [ "read"; saved "r" responses; "--q"; saved "q" q; "--json"; "--out"; out ]
                for flag in flags -> if flag.StartsWith '@' then saved "key" flag[1..] else flag
            ]

        let last (count: int) (name: string) = [
            if outcome.Status = 0 then
                for line in Array.tail (File.ReadAllLines(Path.Combine(out, name))) ->
                    line.Split ','
                    |> Array.rev
                    |> Array.truncate count
                    |> Array.rev
                    |> String.concat ","
        ]

        outcome, last 6 "responses.csv", last 2 "q.csv")

let texts (name: string) (outcome: Outcome) : string list = [
    for element in outcome.Json.GetProperty(name).EnumerateArray() -> string element
]

/// The files must give the plain answers and Q.
let expectPlain (responses: string) (q: string) (flags: string list) : Outcome =
    let outcome, answers, rows = readExport responses q flags
    Expect.equal ((texts "items" outcome).Length, (texts "attributes" outcome).Length) (6, 2) "items and attributes"
    Expect.equal answers (List.map scoresOf persons) $"answers, {outcome.Output}"
    Expect.equal rows (List.map bitsOf items) "Q"
    outcome

let gives (name: string) (responses: string) (q: string) (flags: string list) : Test =
    test name { expectPlain responses q flags |> ignore }

let expectRefused (words: string list) (outcome: Outcome) : unit =
    Expect.equal outcome.Status 2 $"exit status, {outcome.Output}"

    for word in words do
        Expect.stringContains outcome.Error word "message"

let refused (name: string) (responses: string) (q: string) (flags: string list) (words: string list) : Test =
    test name {
        let outcome, _, _ = readExport responses q flags
        expectRefused words outcome
    }

/// The files must be refused with this advice, as it is typed, and following it must give the plain data.
let advises (name: string) (responses: string) (q: string) (flags: string list) (advice: string list) : Test =
    test name {
        let outcome, _, _ = readExport responses q flags

        let typed (word: string) =
            if word = "," || word.Contains ' ' then
                $"\"{word}\""
            else
                word

        expectRefused [ String.concat " " (List.map typed advice) ] outcome
        expectPlain responses q (flags @ advice) |> ignore
    }
