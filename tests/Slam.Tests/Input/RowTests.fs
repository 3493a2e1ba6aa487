/// Rows that are not persons, and persons who only look like such rows.
module Slam.Tests.RowTests

open Expecto
open Slam.Shell
open Slam.Tests.InputFiles

let private persons = "s1,1,0,1\ns2,0,1,1\ns3,1,NA,0\ns4,0,0,0\ns5,1,0,1\n"
let private answers = cleanAnswers @ [ "101" ]
let private header = "id,a,b,c\n"
let private named = "Ann,1,0,1\nBo,0,1,1\nCy,1,NA,0\nDee,0,0,0\nEd,1,0,1\n"

let private leavesAside (name: string) (text: string) (q: string) (words: string) =
    test name {
        let data = (read text q).Value
        Expect.equal (answersOf data) answers "answers"
        Expect.equal (String.concat "," data.Q.ItemNames) "a,b,c" "item names"

        Expect.exists
            data.Warnings
            (fun warning -> warning.Message.Contains words)
            $"a note of {words}: {data.Warnings}"
    }

let private above (row: string) =
    leavesAside $"above: {row}" (header + row + "\n" + persons) namedQ "line 2"

let private below (row: string) =
    leavesAside $"below: {row}" (header + persons + row + "\n") bareQ "line 7"

let private refuses (name: string) (text: string) (line: int, column: int) (words: string list) =
    test name { read text namedQ |> expectError ("responses", line, column) words }

[<Tests>]
let tests =
    testList "input rows" [
        above "    Points Possible,1.00,1.00,1.00"
        above "Max. score,1,1,1"
        above "MAXIMUM,1,1,1"
        above "Points possible,2,1,0"
        above "Answer key,B,D,A"
        above "KEY,B,D,A"
        above "Correct answer,1,1,1"
        above "Your name,What is 1+1?,What is 3-1?,And both?"
        above ",1,2,3"
        above ",Response,Response,Response"
        above ",,Manual Posting,"
        above "Skill,add,add,sub"
        above "Teacher Key,1,1,1"
        above "item_max,1,1,1"
        below "Total points possible,1,1,1"
        above "Mean,0.6,0.25,0.6"
        below "Total,3,1,3"
        below "Overall average,0.60,0.25,0.60"
        below "% correct,60%,25%,60%"
        below "Mean (n = 5),.6,.25,.6"
        below "Median,1,0,1"
        below "N,5,4,5"
        below "Yhteensä,3,1,3"
        below ",0.6,0.2,0.6"
        below "id,a,b,c"

        leavesAside
            "Qualtrics' three rows of header, and a Q without names"
            (header
             + "Response ID,What is it?,Why is it?,How is it?\n"
             + """{"ImportId":"_recordId"},{"ImportId":"QID1"},{"ImportId":"QID2"},{"ImportId":"QID3"}"""
             + "\n"
             + persons)
            bareQ
            "line 3"

        leavesAside "points above the header" ("Points,1,1,1\n" + header + persons) bareQ "line 1"
        leavesAside
            "a block of statistics"
            (header + persons + "Mean,0.6,0.25,0.6\nSD,0.55,0.5,0.55\nMin,0,0,0\nMax,1,1,1")
            namedQ
            "line 10"
        leavesAside "totals in a table without ids" (cleanResponses + "1,0,1\n,,\n3,1,3\n") namedQ "line 8"

        leavesAside
            "Canvas's label beside an empty id"
            ("Student,ID,a,b,c\n  Points Possible,,1,1,1\n"
             + Seq.fold2
                 (fun all name row -> $"{all}{name},{row}\n")
                 ""
                 [ "Ann"; "Bo"; "Cy"; "Dee"; "Ed" ]
                 (persons.Split '\n'))
            namedQ
            "line 2"

        test "totals are recognised across batches, and before weights are read" {
            let text = "id,w,a,b,c\n" + persons.Replace("s", "s0,") + "Summa,,3,1,3\n"

            withFile "responses" (utf8 text) (fun path ->
                let parts =
                    DatasetReader.ReadBatches(
                        path,
                        (read cleanResponses namedQ).Value.Q,
                        plain.WithWeightsColumn "w",
                        2
                    )

                Expect.equal
                    [
                        for part in parts do
                            yield! answersOf part.Value
                    ]
                    answers
                    "answers")
        }

        test "a key above strings of answers" {
            readWith (plain.WithLayout ResponseLayout.Strings) "Solution 111\np 101\nq 011\n" bareQ
            |> expectAnswers [ "101"; "011" ]
        }

        test "totals below Q" {
            let data = (read cleanResponses (namedQ + "Total,2,2\n")).Value
            Expect.equal (data.Q, codesOf data) ((read cleanResponses namedQ).Value.Q, [ "ignored-rows" ]) "Q"
        }

        refuses "Max among codes" (header + "Max,1,1,1\n" + persons) (2, 1) [ "--ignore-lines 2"; "--all-persons" ]
        refuses "Key at the end" (header + persons + "Key,1,0,1\n") (7, 1) [ "--key 7"; "--all-persons" ]
        refuses "ones without an id" (header + ",1,1,1\n" + persons) (2, 1) [ "--ignore-lines 2" ]
        refuses "ones in another spelling" (header + "Pisteet,1.00,1.00,1.00\n" + named) (2, 1) [ "--ignore-lines 2" ]
        refuses "the same at the end" (header + named + "Pisteet,1.00,1.00,1.00\n") (7, 1) [ "--ignore-lines 7" ]
        refuses "a label in part" (header + named + "Total for autumn,1,1,1\n") (7, 1) [ "--ignore-lines 7" ]
        refuses "a key for true and false" (header + "Answer key,1,0,1\n" + persons) (2, 1) [ "not be scored" ]
        refuses "figures that are not the totals" (header + persons + "Summa,3,2,3\n") (7, 2) [ "--ignore-lines 7" ]
        refuses "Max with missing codes" (header + named + "Max,9,8,9\n") (7, 2) [ "--missing 9" ]
        refuses "an absent person" (header + "s0,absent,absent,absent\n" + persons) (2, 2) [ "--missing absent" ]

        test "both remedies of a doubt work" {
            let text = header + "Max,1,1,1\n" + persons

            readWith (responseTable _.WithIgnoredLines([ "2" ])) text namedQ
            |> expectAnswers answers

            readWith (plain.WithAllPersons true) text namedQ
            |> expectAnswers ("111" :: answers)

            readWith (responseTable _.WithIgnoredLines([ "2-5"; "7" ])) text namedQ
            |> expectAnswers [ "000" ]
        }

        for name, text, count, codes in
            [
                "Max first among names", "Max,1,1,1\n" + named, 6, [ "doubtful-person" ]
                "Max after the points",
                "Points possible,1,1,1\nMax,1,1,1\n" + named,
                6,
                [ "ignored-rows"; "doubtful-person" ]
                "Max with a wrong answer", "Max,1,0,1\n" + persons, 6, []
                "Max and Key in the middle", named + "Max,1,1,1\nKey,0,1,1\nZoe,0,0,1\n", 8, []
                "a first person with all right", "s0,1,1,1\n" + persons + "s6,1,1,1\n", 7, []
                "names that hold a label", "Max Weber,1,1,1\n" + named + "Mark Key,1,1,1\n", 7, []
                "a name of two labels", "Max Key,1,0,1\n" + named, 6, [ "doubtful-person" ]
                "names that begin like labels", "Maxine,1,1,1\n" + named + "Keyes,1,1,1\n", 7, []
            ] do
            test $"a person is kept: {name}" {
                let data = (read (header + text) namedQ).Value
                Expect.equal (data.Responses.PersonCount, codesOf data) (count, codes) "persons and warnings"
            }

        test "a level called Average is no label" {
            read "level,a,b,c\nAverage,1,1,1\nHigh,1,1,1\nAverage,1,0,1\nHigh,0,1,0\n" namedQ
            |> expectAnswers [ "111"; "111"; "101"; "010" ]
        }
    ]
