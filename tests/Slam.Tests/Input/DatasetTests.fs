module Slam.Tests.DatasetTests

open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.InputFiles

let private warns (code: string) (responses: string) (q: string) (answers: string list) (words: string) =
    test code {
        let data = (read responses q).Value
        Expect.equal (answersOf data, codesOf data) (answers, [ code ]) "answers and warnings"
        Expect.stringContains data.Warnings[0].Message words "wording"
    }

let private clean = lazy (read cleanResponses namedQ).Value

let private batches (size: int) (text: string) =
    withFile "responses" (utf8 text) (fun path ->
        List.ofSeq (DatasetReader.ReadBatches(path, clean.Value.Q, plain, size)))

let private skills =
    (qOf [ "100"; "010"; "001" ]).WithAttributeNames [ "add"; "-sub"; "proportion" ]

let private readPatterns (text: string) =
    withFile "patterns" (utf8 text) (fun path -> DatasetReader.ReadPatterns(path, skills))

let private hierarchy (text: string) =
    DatasetReader.ParseHierarchy(text, skills.WithAttributeNames [ "A"; "B b"; "C, c" ])

[<Tests>]
let tests =
    testList "input data sets" [
        warns "empty-person" "id,a,b,c\np,1,0,1\nq,,,\nr,0,1,0\n" namedQ [ "101"; "..."; "010" ] "\"q\""
        warns "repeated-id" "id,a,b,c\np,1,0,1\nq,0,1,0\np,0,0,0\n" namedQ [ "101"; "010"; "000" ] "\"p\""
        warns "constant-item" "a,b,c\n1,0,1\n0,1,1\n0,1,\n" namedQ [ "101"; "011"; "01." ] "to c."
        warns "unanswered-item" "a,b,c\n1,,1\n0,,0\n" namedQ [ "1.1"; "0.0" ] "answered b."
        warns "zero-q-row" cleanResponses "a,1,0\nb,0,1\nc,0,0" cleanAnswers "to c."
        warns "unmeasured-attribute" cleanResponses "x,y,z\n1,0,0\n0,0,1\n1,0,1" cleanAnswers "requires y."
        warns "equal-q-columns" cleanResponses "x,y,z\n1,0,1\n0,1,0\n1,1,1" cleanAnswers "x = z"
        warns "wide-q" cleanResponses "1,0,0,1\n0,1,0,1\n0,0,1,0" cleanAnswers "--q-transposed"
        warns "matched-by-position" cleanResponses "3,1,0\n1,0,1\n2,1,1" cleanAnswers "--by-position"
        warns "skipped-lines" "Spring test\n1,0,1\n0,1,0\n" bareQ [ "101"; "010" ] "line 1"

        test "without ids, a row of empty cells keeps its number; with ids it is no person" {
            let data = (read "a,b,c\n1,0,1\n,,\n\n0,1,0\n,,\n" namedQ).Value
            Expect.equal (answersOf data, List.ofSeq data.Ids) ([ "101"; "..."; "010" ], [ "1"; "2"; "3" ]) "numbered"

            read "id,a,b,c\np,1,0,1\n,,,\nr,0,1,0\n" namedQ
            |> expectAnswers [ "101"; "010" ]

            read "age,a,b,c\n9,1,0,1\n,,,\n8,0,1,0\n" namedQ
            |> expectAnswers [ "101"; "010" ]
        }

        test "thousands of ids keep their text, and one repeat is found among them" {
            let ids =
                [ for i in 1..300 -> string i ]
                @ [ for i in 1..9000 -> $"p{i * 7919 % 9001}" ]
                @ [ "250" ]

            let data =
                (read ("id,a,b,c\n" + String.concat "" [ for id in ids -> $"{id},1,0,1\n" ]) namedQ).Value

            Expect.sequenceEqual data.Ids ids "ids"
            Expect.stringContains (Seq.last data.Warnings).Message "1 row: \"250\"." "the repeat"
        }

        test "the hashes follow the content, and stay as saved fits hold them" {
            let data = clean.Value
            let reordered = (read cleanResponses "c,1\na,1\nb,1").Value
            Expect.equal reordered.ResponsesHash data.ResponsesHash "another Q, in another order"
            Expect.notEqual reordered.InputHash data.InputHash "another Q"

            for other in [ cleanResponses.Replace("NA", "0"); cleanResponses.Replace("1,0,1", "0,1,1") ] do
                Expect.notEqual (read other namedQ).Value.ResponsesHash data.ResponsesHash "other answers"
                Expect.notEqual (read other namedQ).Value.InputHash data.InputHash "other answers"

            let weighted =
                Dataset.From(data.Q, data.Responses.WithWeights [ 1.0; 1.0; 2.0; 1.0 ])

            Expect.notEqual weighted.ResponsesHash data.ResponsesHash "other weights"

            Expect.equal
                (data.InputHash, data.ResponsesHash)
                ("xxh128:dda9cff99c3a8bb1546fa9780e830e13", "xxh128:1601f8877fee9d20cc5ad97a4e8eecf6")
                "pinned"
        }

        test "data in memory equals data from files" {
            let data = Dataset.From(clean.Value.Q, clean.Value.Responses)
            Expect.equal data clean.Value "the same"
            Expect.equal (codesOf (data.WithIds [ "p"; "q"; "p"; "r" ])) [ "repeated-id" ] "ids are checked"
        }

        test "batches join up, number their persons on, and warn once" {
            let parts =
                batches 2 "c,b,a,x\n1,0,1,7\n1,1,0,7\nNA,NA,NA,7\n0,0,1,7\n" |> List.map _.Value

            Expect.equal (List.map answersOf parts) [ [ "101"; "011" ]; [ "..."; "100" ] ] "answers"
            Expect.sequenceEqual (Seq.collect (fun (part: Dataset) -> part.Ids) parts) [ "1"; "2"; "3"; "4" ] "ids"
            Expect.equal (List.map codesOf parts) [ []; [ "ignored-columns"; "empty-person" ] ] "warnings"
        }

        test "a failure ends the batches" {
            let parts = batches 1 "a,b,c\n1,0,1\n1,9,1\n0,0,0\n"
            Expect.equal (parts |> List.map _.IsSuccess) [ true; false ] "outcomes"
            List.last parts |> expectError ("responses", 3, 2) [ "--missing 9" ]
        }

        test "a Q without names of its own takes any header in order" {
            withFile "responses" (utf8 cleanResponses) (fun path ->
                DatasetReader.ReadResponses(path, qOf [ "1"; "1"; "1" ]))
            |> expectAnswers cleanAnswers
        }

        for name, text in
            [
                "bit strings", "001\r\n110\r\n\r\n001\r\n"
                "bit strings with a header and shares", "pattern,share\n'001,0.5\n'110,0.5"
                "bit strings from R", "\"\",\"x\"\n\"1\",\"001\"\n\"2\",\"110\""
                "bare columns", "0 0 1\n1 1 0"
                "columns in another order", "PROPORTION;add;-sub\n1;0;0\n0;1;1"
                "the tool's own table", "add,'-sub,proportion,proportion\n0,0,1,0.25\n1,1,0,0.75"
            ] do
            test $"patterns as {name}" { Expect.equal (readPatterns text).Value (patterns [ "001"; "110" ]) "patterns" }

        test "bad patterns are named" {
            readPatterns "110\n11\n" |> expectError ("patterns", 2, 1) [ "leading zeros" ]
            readPatterns "1\n110\n" |> expectError ("patterns", 1, 1) [ "leading zeros" ]
            readPatterns "1x0\n110\n" |> expectError ("patterns", 1, 1) [ "\"1x0\"" ]
            readPatterns "1,0\n0,1\n" |> expectError ("patterns", 1, 3) [ "3 attributes" ]
            readPatterns "add,x,y\n1,0,1\n" |> expectError ("patterns", 1, 0) [ "\"-sub\"" ]
            readPatterns "1,0,1\n1,2,0\n" |> expectError ("patterns", 2, 2) [ "\"2\"" ]
        }

        test "a hierarchy is pairs or chains of names" {
            for text in [ "A>B b,B b>\"C, c\""; " a > b B > \"c, C\" ; A->B b," ] do
                Expect.sequenceEqual (hierarchy text).Value [ Prerequisite(0, 1); Prerequisite(1, 2) ] text
        }

        test "a bad hierarchy is named" {
            hierarchy "A>B b,B b>A"
            |> expectError ("--hierarchy", 0, 11) [ "cycle: B b > A > B b" ]

            hierarchy "A>A" |> expectError ("--hierarchy", 0, 3) [ "cycle: A > A" ]
            hierarchy "A>D" |> expectError ("--hierarchy", 0, 3) [ "\"D\""; "\"B b\"" ]
            hierarchy "A>" |> expectError ("--hierarchy", 0, 3) [ "missing" ]
            hierarchy "A" |> expectError ("--hierarchy", 0, 1) [ "alone" ]
            hierarchy "" |> expectError ("--hierarchy", 0, 0) [ "A>B" ]
        }
    ]
