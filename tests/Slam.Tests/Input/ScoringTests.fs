/// Raw options with their key, points, sequences, and tables that are not text.
module Slam.Tests.ScoringTests

open System
open System.Data
open System.IO
open Expecto
open Slam.Core
open Slam.FSharp
open Slam.Shell
open Slam.Tests.Exports

let private digit (option: int) = string (option + 1)

let private options (mark: int -> string) =
    wide $"id,{itemNames}" (fun i -> $"p{i}," + cells (chosen i >> mark))

let private keyRow (mark: int -> string) = "Key," + cells (keyOf >> mark) + "\n"
let private keyFile = "@" + bank "item,key" (fun j -> $"Q{j},{letter (keyOf j)}")

let private string' (option: int -> int) =
    (cells (option >> letter)).Replace(",", "")

let private pointsOf i =
    $"p{i}," + cells (fun j -> $"{j * score i j}")

let private numberedQ = bank "item,add,carry" (fun j -> $"{j},{bitsOf j}")

let private eachPerson (block: int -> string) =
    String.concat "" (List.map block persons)

let private q =
    (qOf [ for j in items -> (bitsOf j).Replace(",", "") ]).WithItemNames [ for j in items -> $"Q{j}" ]

let private expectScores (result: Result<Dataset, InputError>) =
    let data = result |> Result.defaultWith (string >> failtest)
    Expect.equal (Responses.toArray2D data.Responses) (Array2D.init 16 6 (fun i j -> score (i + 1) (j + 1))) "answers"
    Expect.sequenceEqual data.Ids [ for i in persons -> $"p{i}" ] "ids"

let private parquet =
    Path.Combine(__SOURCE_DIRECTORY__, "cases", "parquet", "log.parquet")

[<Tests>]
let tests =
    testList "input scoring" [
        gives "letters with a key row" (options letter + keyRow (letter >> _.ToLowerInvariant())) plainQ [
            "--key"
            "key"
        ]
        gives "numbers with a key line" (options digit + keyRow digit) plainQ [ "--key"; "18" ]

        for name, key in
            [
                "in columns", keyFile
                "among other columns",
                "@"
                + bank "text,question,correct_answer" (fun j -> $"What?,Q{7 - j},{letter (keyOf (7 - j))}")
                "in rows", $"@{itemNames}\n{cells (keyOf >> letter)}"
                "as one string", "@" + string' keyOf
            ] do
            gives $"a key file {name}" (options letter) plainQ [ "--key"; key ]

        gives
            "one of several columns an item"
            (wide ("id," + cells (fun j -> $"Stu{j},Key{j}")) (fun i ->
                $"p{i}," + cells (fun j -> $"{letter (chosen i j)},{letter (keyOf j)}")))
            plainQ
            [ "--key"; keyFile; "--response-column"; "Stu" ]
        gives "strings of options" (wide $"KEY {string' keyOf}" (fun i -> $"%3d{i} {string' (chosen i)}")) plainQ [
            "--layout"
            "strings"
            "--id-width"
            "4"
            "--key"
            "KEY"
        ]
        gives "a log with a key file" (long "user,item,answer" (fun i j -> $"p{i},Q{j},{letter (chosen i j)}")) plainQ [
            "--key"
            keyFile
        ]
        gives
            "a log with a key column"
            (long "user,item,answer,solution" (fun i j -> $"p{i},Q{j},{chosen i j},{keyOf j}"))
            plainQ
            [ "--key"; "solution" ]

        test "a key is found beyond the first rows, and missing answers stay missing" {
            let text =
                $"id,{itemNames}\n" + String.replicate 300 "p,B,,A,NA,*,c\n" + keyRow letter

            let outcome, answers, _ = readExport text plainQ [ "--key"; "Key" ]
            Expect.equal answers (List.replicate 300 "1,NA,0,NA,0,1") "answers"
            Expect.stringContains outcome.Output "doubtful-options" "note on the star"
        }

        for mark in [ letter; digit ] do
            test $"options such as {mark 0} are sent to a key" {
                let outcome, _, _ = readExport (options mark) plainQ []
                expectRefused [ "--key" ] outcome
                Expect.isFalse (outcome.Error.Contains "--partial-credit") outcome.Error

                expectPlain (options mark) plainQ [ "--key"; "@" + cells (keyOf >> mark) ]
                |> ignore
            }

        advises "options are not fitted as scores" (options digit + "Answer " + keyRow digit) plainQ [
            "--partial-credit"
        ] [ "--key"; "18" ]
        refused "a key in other marks" (options digit) plainQ [ "--key"; keyFile ] [ "Hardly any" ]
        refused "a key with a gap" (options letter + "Key,A,,C,D,A,B\n") plainQ [ "--key"; "Key" ] [
            "line 18"
            "\"Q2\""
        ]
        refused "a key that is not there" (options letter) plainQ [ "--key"; "1" ] [ "no file" ]
        refused "a key to other items" (options letter) plainQ [ "--key"; "@item,key\nQ1,A\nQ9,B\n" ] [ "no key" ]

        for name, header in
            [
                "in brackets", (fun j -> $"Q{j} [{j} points]")
                "after a slash", (fun j -> $"Q. {j} /{j}.00")
            ] do
            gives
                $"points {name}"
                (wide $"id,{cells header}" pointsOf)
                (if name = "in brackets" then plainQ else numberedQ)
                []

        gives "a row of points possible" (wide $"id,{itemNames}\nPoints Possible,{cells string}" pointsOf) plainQ []
        refused
            "some of the points"
            (wide ("id," + cells (fun j -> $"Q{j} ({j} pts)")) pointsOf + "z,1,1,3,4,5,6\n")
            plainQ [] [ "\"1 / 2\""; "--partial-credit" ]

        test "points that nothing states are not advised to be missing" {
            let outcome, _, _ = readExport (wide $"id,{itemNames}" pointsOf) plainQ []
            expectRefused [ " pts)" ] outcome
            Expect.isFalse (outcome.Error.Contains "--missing") outcome.Error
        }

        gives "three lines with closing commas" (eachPerson (fun i -> $"6\n{cells string},\n{scoresOf i},\n")) numberedQ []
        gives
            "four lines"
            (eachPerson (fun i -> $"{i},{900 + i}\n{cells string}\n7,7,8,8,9,9\n{scoresOf i}\n"))
            numberedQ
            []
        gives
            "six lines"
            (eachPerson (fun i -> $"u{i},6\nNA\n{cells string}\n{scoresOf i}\n11,12,13,14,15,16\nNA\n"))
            numberedQ
            []
        gives
            "padded sequences in cells"
            (wide "fold,uid,questions,concepts,responses" (fun i ->
                $"0,{i},\"{cells string},-1\",\"1,1,2,2,1_2,1_2,-1\",\"{scoresOf i},-1\""))
            numberedQ
            []
        refused
            "a sequence cut short"
            (eachPerson (fun i -> $"6\n{cells string}\n{scoresOf i}\n") + "3\n1,2,3\n1,0\n")
            numberedQ [] [ "line 49"; "differ in length" ]

        refused "counts that are all wrong" (eachPerson (fun i -> $"7\n{cells string}\n{scoresOf i}\n")) numberedQ [] [
            "line 1"
            "differ in length"
        ]

        test "the plain form keeps groups, weights and steps" {
            let data =
                (InputFiles.readWith
                    (InputFiles.plain.WithGroupColumn("g").WithWeightsColumn("w").WithPartialCredit())
                    "g,w,a,b,c\n-x,2,2,0,1\ny,0.5,1,1,NA\ny,1,0,1,0\n"
                    InputFiles.namedQ)
                    .Value

            inTempFolder (fun folder ->
                Dataset.save folder data

                let again =
                    DatasetReader.Read(
                        Path.Join(folder, "responses.csv"),
                        Path.Join(folder, "q.csv"),
                        InputOptions(GroupColumn = "group", WeightsColumn = "weight", PartialCredit = true)
                    )

                Expect.equal again.Value.InputHash data.InputHash "hash")
        }

        test "a log that names skills is its own Q" {
            let log =
                long "user,item,skills,correct" (fun i j -> $"""p{i},Q{j},{listOf ";" [ "a"; "b" ] j},{score i j}""")

            InputFiles.withFile "log" (InputFiles.utf8 log) (fun path ->
                expectScores (Dataset.read path path)
                Expect.equal (Dataset.load path path).Q.Rows q.Rows "Q")
        }

        test "rows of names" {
            expectScores (
                Dataset.ofAnswers q [
                    for i in persons do
                        for j in items -> $"p{i}", $"q{j}", score i j = 1
                ]
            )
        }

        test "the records of a query" {
            use table = new DataTable()

            for name, kind in [ "correct", typeof<bool>; "item", typeof<string>; "user", typeof<string> ] do
                table.Columns.Add(name, kind) |> ignore

            table.Rows.Add(DBNull.Value, "Q1", "p1") |> ignore

            for i in persons do
                for j in items do
                    table.Rows.Add((score i j = 1), $"Q{j}", $"p{i}") |> ignore

            use records = table.CreateDataReader()
            expectScores (Dataset.ofRecords ReadOptions.defaults q records)
        }

        // Written by pyarrow from long-row-id-as-person, with Snappy, three row groups, and columns of many types.
        test "Parquet gives the data of its table" {
            let clean =
                Path.Combine(__SOURCE_DIRECTORY__, "cases", "long-row-id-as-person", "clean.csv")

            let read (path: string) =
                DatasetReader.ReadResponses(path, q).Value.Responses

            Expect.equal (read parquet) (read clean) "answers"
        }

        test "Parquet that is cut off is named" {
            InputFiles.withFile "log" (File.ReadAllBytes parquet).[..999] (fun path ->
                DatasetReader.ReadResponses(path, q))
            |> InputFiles.expectError ("log", 0, 0) [ "Parquet" ]
        }
    ]
