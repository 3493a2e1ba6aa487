/// Exports whose rows, marks or rival columns once passed in silence, or were refused with advice that failed.
module Slam.Tests.TrialTests

open System.IO
open Expecto
open Slam.Tests.Exports

let private keyIn (mark: int -> string) = [ "--key"; "@" + bank "item,key" (fun j -> $"Q{j},{mark (keyOf j)}") ]

let private optionsUnder (rows: string) (mark: int -> string) =
    wide $"id,{itemNames}{rows}" (fun i -> $"p{i}," + cells (chosen i >> mark))

let private digit (option: int) = string (option + 1)

let private city (option: int) =
    [ "Paris"; "Rome"; "Oslo"; "Bern" ][option]

let private says (name: string) (code: string) (responses: string) (flags: string list) =
    test name {
        let outcome, _, _ = readExport responses plainQ flags
        Expect.equal outcome.Status 0 outcome.Error
        Expect.stringContains outcome.Output code "warning"
    }

let private keys =
    testList "keys" [
        for name, row in
            [
                "markup", "{who}," + cells (sprintf "{Import:QID%d}")
                "texts", "," + cells (sprintf "Pick the city number %d")
                "numbered texts", "," + cells (fun item -> $"{item}. Which is the capital?")
                "texts and markup", "Who?," + cells (sprintf "Is it %d?") + "\n{who}," + cells (sprintf "{QID%d}")
            ] do
            for mark in [ letter; digit; city ] do
                gives
                    $"a row of {name} above options such as {mark 0}"
                    (optionsUnder ("\n" + row) mark)
                    plainQ
                    (keyIn mark)

        advises
            "texts below the persons"
            (optionsUnder "" letter + "z," + cells (sprintf "Is it %d?") + "\n")
            plainQ
            (keyIn letter)
            [ "--ignore-lines"; "18" ]
        says
            "words that nobody else gave"
            "doubtful-person"
            (optionsUnder ("\nz," + cells (sprintf "Town%d")) city)
            (keyIn city)

        for form in [ "#."; "#)"; "(#)"; "[#]"; "#) some text"; "#: text" ] do
            for mark in [ letter; digit ] do
                let written (option: int) = form.Replace("#", mark option)

                let mixed =
                    wide $"id,{itemNames}" (fun i -> $"p{i}," + cells (chosen i >> if i % 2 = 0 then written else mark))

                gives $"options written {written 0}" mixed plainQ (keyIn mark)
                gives $"a key written {written 0}" (optionsUnder "" mark) plainQ (keyIn written)

        for mark in [ (fun option -> $"E. {city option}"); (fun option -> $"2.{option + 1}") ] do
            gives $"{mark 0} is no option's mark" (optionsUnder "" mark) plainQ (keyIn mark)

        says
            "an option written in an unknown way"
            "doubtful-options"
            (optionsUnder "\nz,B?,C,D,A,B,C" letter)
            (keyIn letter)

        for header in
            [
                "Question,Answer,Points"
                "item,Correct,Score"
                "item,Option,Marks"
                "item,Answer,Weight"
            ] do
            gives $"a key headed {header}" (optionsUnder "" digit) plainQ [
                "--key"
                "@" + bank header (fun j -> $"Q{j},{digit (keyOf j)},1")
            ]
    ]

let private rivals =
    testList "rivals" [
        for name, arrange in [ "first", id; "last", List.rev ] do
            let joined (parts: string list) = String.concat "," (arrange parts)

            let twice (names: string list) (early: string list) (late: string list) =
                long $"user,item,correct,{joined names}" (fun i j ->
                    $"p{i},Q{j},{score i j},{joined early}\np{i},Q{j},{1 - score i j},{joined late}")

            let day = sprintf "2024-03-%02d 10:00"

            advises
                $"a time {name}, against a count"
                (twice [ "timestamp"; "order_id" ] [ day 1; "2" ] [ day 2; "1" ])
                plainQ [] [ "--order"; "timestamp" ]

            advises
                $"a start {name}, against an end"
                (twice [ "start_time"; "end_time" ] [ day 1; day 4 ] [ day 2; day 3 ])
                plainQ [] [ "--order"; "start_time" ]

            gives
                $"a time {name}, with a count that agrees"
                (twice [ "timestamp"; "order_id" ] [ day 1; "1" ] [ day 2; "2" ])
                plainQ
                []

            let outOf (other: string) =
                long ("user,item,score," + joined [ "max_score"; "points_possible" ]) (fun i j ->
                    $"p{i},Q{j},{2 * score i j}," + joined [ "2"; other ])

            advises $"the points possible {name}, against others" (outOf "4") plainQ [] [
                "--ignore"
                "points_possible"
            ]

            gives $"the points possible {name}, twice" (outOf "2.0") plainQ []
    ]

let private verdict i j =
    if score i j = 1 then
        "Correct"
    else
        [ "INCORRECT"; "hint" ][(i + j) % 2]

let private step j = $"P{(j - 1) / 2},S{(j - 1) % 2}"
let private skills j = listOf "~~" [ "add"; "carry" ] j
let private stepQ = bank "problem,step,skills" (fun j -> $"{step j},{skills j}")

let private ownQ (name: string) (log: string) (flags: string list) =
    test name {
        InputFiles.withFile "log" (InputFiles.utf8 log) (fun path ->
            let own = slam ([ "read"; path; "--q"; path; "--json" ] @ flags)

            let hash (outcome: Outcome) =
                outcome.Json.GetProperty("inputHash").GetString()

            let plain = long "user,problem,step,score" (fun i j -> $"p{i},{step j},{score i j}")
            Expect.equal (hash own) (hash (expectPlain plain stepQ [])) "data"
            Expect.stringContains own.Output "--missing hint" "note on hints")
    }

let private tutors =
    let steps =
        long "Student,Problem Name,Step Name,First Attempt,Hints,KC (All),KC (Fine)" (fun i j ->
            $"p{i},{step j},{verdict i j},{i % 2},all,{skills j}")

    let tries (counter: string) =
        long $"Student,Problem Name,Step Name,{counter},Outcome,KC" (fun i j ->
            $"p{i},{step j},1,{verdict i j},{skills j}\np{i},{step j},2,correct,{skills j}")

    testList "tutors" [
        ownQ "steps" steps []
        ownQ "steps with their columns named" steps [ "--item-column"; "Problem Name,Step Name" ]
        ownQ "counted attempts" (tries "Attempt At Step") []
        advises "attempts under an unknown name" (tries "Go") stepQ [] [ "--item-column"; "Problem Name,Step Name" ]
        gives "verdicts in a wide table" (wide $"id,{itemNames}" (fun i -> $"p{i}," + cells (verdict i))) plainQ []
        advises "a word that is no verdict" (steps + "p1,P0,S0,study,0,all,add\n") stepQ [] [ "--missing"; "study" ]

        test "hints as missing answers" {
            let outcome, answers, _ = readExport steps stepQ [ "--missing"; "hint" ]

            let cell i j =
                if verdict i j = "hint" then "NA" else string (score i j)

            Expect.equal answers [ for i in persons -> cells (cell i) ] "answers"
            Expect.isFalse (outcome.Output.Contains "--missing hint") "no note"
        }
    ]

let private headers =
    let text j = $"What is {j}+3?"

    let export (header: int -> string) (cell: int -> int -> string) =
        wide $"name,id,attempt,{cells header},Total score" (fun i ->
            $"Ann {char (96 + i)},{100 + i},1,{cells (cell i)},{i % 5}")

    let paired =
        export (fun j -> $"{48210 + j}: {text j},{1 + j % 2}.0") (fun i j ->
            $"{letter (chosen i j)},{(1 + j % 2) * score i j}.0")

    testList "headers" [
        gives "points after each question" paired (bank "item,add,carry" (fun j -> $"{text j},{bitsOf j}")) []
        gives
            "points after questions that Q names in full"
            paired
            (bank "item,add,carry" (fun j -> $"{48210 + j}: {text j},{bitsOf j}"))
            []
        gives "a number set off from its word" (export (sprintf "Q. %d /1.00") (fun i j -> $"{score i j}.00")) plainQ []

        for name, responses in
            [
                "points", paired
                "scores",
                export (fun j -> $"{text j},{text j} [Score],{text j} [Feedback]") (fun i j ->
                    $"{letter (chosen i j)},{score i j}.00 / 1,")
                "questions", export (fun j -> $"Add up {char (96 + j)}") (fun i j -> string (score i j))
                "numbered columns", export (fun j -> $"Task {10 + j}") (fun i j -> string (score i j))
            ] do
            advises $"{name} by position, among other columns" responses plainQ [] [ "--by-position" ]

        refused "two families by position" (export (fun j -> $"Pre{j},Post{j}") (fun i j -> $"{score i j},1")) plainQ [
            "--by-position"
        ] [ "--ignore" ]
    ]

let private results =
    testList "read --out" [
        for name in [ "q.csv"; "responses.csv" ] do
            test $"somebody's {name} is kept, and an earlier reading is replaced" {
                inTempFolder (fun folder ->
                    let file (name: string) = Path.Join(folder, name)
                    File.WriteAllText(file "r", plainResponses)
                    File.WriteAllText(file "q", plainQ)
                    File.WriteAllText(file name, "mine")

                    let read (flags: string list) =
                        slam ([ "read"; file "r"; "--q"; file "q"; "--out"; folder ] @ flags)

                    expectRefused [ name; "would be lost" ] (read [])
                    Expect.equal (File.ReadAllText(file name)) "mine" "kept"
                    File.Move(file name, file "moved")
                    Expect.equal [ (read []).Status; (read [ "--ignore-lines"; "2" ]).Status ] [ 0; 0 ] "statuses"
                    Expect.equal (File.ReadAllLines(file "responses.csv")).Length 16 "the second reading")
            }
    ]

[<Tests>]
let tests = testList "input trials" [ keys; rivals; tutors; headers; results ]
