module Slam.Tests.InputErrorTests

open System
open System.Threading
open Expecto
open Slam.Shell
open Slam.Tests.Containers
open Slam.Tests.InputFiles

let private refuses
    (name: string)
    (options: InputOptions)
    (text: string)
    (line: int, column: int)
    (words: string list)
    =
    test name { readWith options text namedQ |> expectError ("responses", line, column) words }

let private refusesBare (name: string) (text: string) (line: int, column: int) (words: string list) =
    test name { read text bareQ |> expectError ("responses", line, column) words }

let private refusesQ (name: string) (text: string) (line: int, column: int) (words: string list) =
    test name { read cleanResponses text |> expectError ("q", line, column) words }

let private refusesBytes (name: string) (bytes: unit -> byte[]) (line: int, column: int) (words: string list) =
    test name {
        readBytes plain (bytes ()) (utf8 namedQ)
        |> expectError ("responses", line, column) words
    }

let private weighted = plain.WithWeightsColumn "w"
let private long = plain.WithLayout ResponseLayout.Stacked
let private strings = plain.WithLayout ResponseLayout.Strings
let private many = String.replicate 1000 "1,0,1\n"

[<Tests>]
let tests =
    testList "input errors" [
        refuses "1/2 coding" plain "a,b,c\n1,2,1\n2,2,1\n" (2, 2) [ "1/2"; "--missing 2" ]
        refuses "partial credit" plain "a,b,c\n1,0,1\n0,1,2\n" (3, 3) [ "partial credit"; "\"c\""; "--missing 2" ]
        refuses "half credit" plain "a;b;c\n1;0,5;1\n" (2, 2) [ "partial credit" ]
        refuses "an undeclared 9" plain "a,b,c\n1,0,1\n\n9,1,1\n" (4, 1) [ "--missing 9" ]
        refuses "an undeclared -99" plain "sep=,\r\na,b,c\r\n1,-99,1\r\n" (3, 2) [ "--missing=-99" ]
        refuses "a bad value far down" plain ("a,b,c\n" + many + "1,0,x\n") (1002, 3) [ "\"x\"" ]
        refuses "lines are counted within quotes" plain "n,a,b,c\n\"x\ny\",1,0,1\nz,1,7,1\n" (4, 3) [ "\"7\"" ]
        refuses "unscored choices" plain "a,b,c\nB,D,B\nA,C,A\n" (2, 1) [ "Score each answer" ]
        refuses "texts among the persons" plain "a,b,c\n1,0,1\nfirst,second,third\n" (3, 1) [
            "\"first\""
            "--ignore-lines 3"
        ]
        refusesBare "a 9 in the first row is no header" "1,0,9\n0,1,1\n" (1, 3) [ "--missing 9" ]
        refusesBare "a 9 in the first column is no id" "9,0,1,\n" (1, 1) [ "--missing 9" ]
        refusesBare "a first row of 9s is no header" "9,9,9\n0,1,1\n" (1, 1) [ "--missing 9" ]
        refusesBare "missing codes in the first row are no header" "9,-99,1\n0,1,1\n" (1, 1) [ "--missing 9" ]
        refusesBare "three different codes in the first row are no header" "8,9,1\n0,1,1\n" (1, 1) [ "--missing 8" ]
        refusesBare "a typing slip in the first row is no header" "1,o,l\n0,1,1\n" (1, 2) [ "\"o\"" ]
        refuses "a short row" plain "a,b,c\n1,0,1\n0,1\n1,1,1\n" (3, 3) [ "2 cells"; "has 3" ]
        refuses "a long row" plain "a,b,c\n1,0,1\n0,1,1,0\n1,1,1\n" (3, 4) [ "4 cells" ]
        refuses "all rows too long" plain "a,b,c\n1,0,1,1\n0,1,1,0\n1,1,1,1\n" (2, 4) [ "4 cells" ]
        refusesBare "a short first row" "1,0\n0,1,1\n1,1,1\n" (1, 3) [ "2 cells" ]
        refusesBare "a long first row" "1,0,1,1\n0,1,1\n1,1,1\n" (1, 4) [ "4 cells" ]
        refuses "a quote that is never closed" plain "a,b,c,n\n1,0,1,\"x\n0,1,1,y\n" (2, 4) [ "quotation mark" ]
        refuses "two stray quotes" plain "a,b,c,n\n1,0,1,\"x\n0,1,1,y\n0,0,1,z\"\n" (2, 4) [ "quotation mark" ]
        refuses "a repeated item" plain "a,b,c,B\n1,0,1,1\n" (1, 4) [ "repeated"; "column 2" ]
        refusesBare "a repeated item that Q does not name" "a,b,a\n1,0,1\n" (1, 3) [ "repeated" ]
        refuses "an item of Q is absent" plain "a,b,see\n1,0,1\n" (1, 3) [ "\"c\""; "\"see\"" ]
        refuses "no name agrees" plain "x,y,z\n1,0,1\n" (1, 1) [ "--by-position" ]
        refusesBare "too many columns" "1,1,0,1\n0,0,1,1\n" (1, 4) [ "4 columns"; "3 items"; "--ignore" ]
        refusesBare "too few columns" "1,1\n0,0\n" (1, 3) [ "2 columns"; "3 items" ]
        refuses "a negative weight" weighted "w,a,b,c\n1,1,0,1\n-0.5,1,0,1\n" (3, 1) [ "negative" ]
        refuses "a missing weight" weighted "w,a,b,c\n,1,0,1\n" (2, 1) [ "missing" ]
        refuses "a weight of NaN" weighted "w,a,b,c\nNaN,1,0,1\n" (2, 1) [ "not a number" ]
        refuses "an endless weight" weighted "w,a,b,c\n1e999,1,0,1\n" (2, 1) [ "limit" ]
        refuses "only zero weights" weighted "w,a,b,c\n0,1,0,1\n" (1, 0) [ "Every weight" ]
        refuses "an unknown column" weighted cleanResponses (1, 0) [ "--weights"; "\"a\", \"b\"" ]
        refuses "an empty file" plain "" (1, 1) [ "empty" ]
        refuses "only blanks" plain "\uFEFF\n , \n" (1, 1) [ "empty" ]
        refuses "only a header" plain "a,b,c\n" (1, 1) [ "no rows" ]
        refuses "no answers at all" plain "a,b,c\nNA,NA,NA\n" (1, 0) [ "Nobody" ]
        refuses "an undeclared long layout" plain "p,i,r\n1,a,1\n1,b,0\n1,c,0\n" (2, 2) [ "--layout long" ]
        refusesBare "undeclared strings" "p1 101\np2 011\n" (1, 2) [ "--layout strings" ]
        refuses "no item is in Q" long "p,d,1\np,e,0\n" (1, 2) [ "\"c\""; "\"d\"" ]
        refuses "unclear long columns" long "u,v,w,x\np,a,1,0\n" (1, 0) [ "--response-column" ]
        refuses "two weights for a person" (long.WithWeightsColumn "4") "p,a,1,2\np,b,0,3\n" (2, 4) [ "another weight" ]
        refuses "a short string" strings "p 101\nq 11\n" (2, 2) [ "2 characters"; "leading zeros" ]
        refuses "a long string" strings "07101\n" (1, 1) [ "--id-width" ]
        refuses "a 9 in a string" strings "p 191\n" (1, 2) [ "\"b\""; "--missing 9" ]
        refusesQ "a 2 in Q" "item,x,y\na,1,0\nb,2,1\nc,1,1" (3, 2) [ "not 0 or 1" ]
        refusesQ "a 2 in Q's first column is no item number" "1,0\n0,1\n2,1" (3, 1) [ "not 0 or 1" ]
        refusesQ "a blank in Q" "item,x,y\na,1,\nb,0,1\nc,1,1" (2, 3) [ "--q-blanks-zero" ]
        refusesQ "an item twice in Q" "item,x,y\na,1,0\nb,0,1\nA,1,1" (4, 1) [ "repeated"; "line 2" ]
        refusesQ "an attribute twice" "item,x,X\na,1,0\nb,0,1\nc,1,1" (1, 3) [ "repeated" ]
        refusesQ "an empty Q" "\n" (1, 1) [ "empty" ]
        refusesQ "a transposed Q" "skill,a,b,c\nadd,1,0,1\nsub,0,1,1" (1, 1) [ "transposed"; "--q-transposed" ]
        refusesQ "a transposed Q without names" "1,0,1\n0,1,1" (1, 1) [ "--q-transposed" ]
        refusesQ "too many attributes" (String.replicate 1025 "1 ") (1, 1025) [ "1,024 attributes" ]
        refusesQ "too many items" (String.replicate 100_001 "1,0\n") (100_001, 0) [ "100,000 items" ]

        test "swapped files" {
            read namedQ cleanResponses |> expectError ("responses", 1, 1) [ "swapped" ]
            read bareQ many |> expectError ("responses", 1, 1) [ "swapped" ]
        }

        test "one file for both needs two sheets" {
            withFile "book" (xlsx [ "Data", cleanResponses; "Q", namedQ ]) (fun path ->
                DatasetReader.Read(path, path) |> expectError ("book", 0, 0) [ "--q-sheet" ]

                DatasetReader.Read(path, path, plain.WithQTable(TableOptions(Sheet = "Q")))
                |> expectAnswers cleanAnswers)
        }

        test "0 and 1 cannot be missing codes" {
            readWith (plain.WithMissingCodes [ "0" ]) cleanResponses namedQ
            |> expectError ("--missing", 0, 0) [ "answer" ]
        }

        test "a missing file and a folder" {
            DatasetReader.ReadQ "no-such-file.csv"
            |> expectError ("no-such-file.csv", 0, 0) [ "no such file" ]

            DatasetReader.ReadQ "." |> expectError (".", 0, 0) [ "folder" ]
        }

        test "a workbook with any byte changed gives the same data or a named error" {
            let book = xlsx [ "Data", cleanResponses ]

            for at in 0..3 .. book.Length - 1 do
                let result =
                    readBytes plain (Array.updateAt at (book[at] ^^^ 4uy) book) (utf8 namedQ)

                Expect.isTrue
                    (result.Match((fun data -> answersOf data = cleanAnswers), _.Remedy >> (<>) ""))
                    $"byte {at}"
        }

        test "gzip cut off anywhere is refused" {
            let packed = gzip (utf8 ("a,b,c\n" + many))

            for length in 2 .. packed.Length - 1 do
                readBytes plain packed[.. length - 1] (utf8 namedQ)
                |> expectError ("responses", 0, 0) [ "cut off" ]
        }

        refusesBytes "an SPSS file" (fun () -> utf8 "$FL2@(#) SPSS DATA FILE") (0, 0) [ "SPSS"; "CSV" ]
        refusesBytes "binary data" (fun () -> Array.zeroCreate 1000) (1, 0) [ "binary" ]
        refusesBytes "a zip archive" (fun () -> zip [ "responses.csv", cleanResponses ]) (0, 0) [ "Unpack" ]
        refusesBytes "a damaged workbook" (fun () -> (xlsx [ "Data", cleanResponses ])[..200]) (0, 0) [ "damaged" ]
        refusesBytes "a bad cell in a sheet" (fun () -> xlsx [ "Data", "Title\n\na,b,c\n1,9,1" ]) (4, 2) [
            "--missing 9"
        ]
        refusesBytes "an error in a sheet" (fun () -> xlsx [ "Data", "a,b,c\n1,#DIV/0!,1" ]) (2, 2) [ "#DIV/0!" ]
        refusesBytes "an endless line" (fun () -> utf8 (String('1', 5 <<< 20))) (1, 0) [ "4 MiB" ]
        refusesBytes "an endless line far down" (fun () -> utf8 (many + String('1', 9 <<< 20))) (1001, 0) [ "4 MiB" ]
        refusesBytes "too many cells" (fun () -> utf8 (String.replicate 200_001 "1,")) (1, 200_001) [ "200,000 cells" ]
        refusesBytes "endless empty lines" (fun () -> utf8 (String('\n', 3 <<< 20))) (2_097_153, 0) [ "empty rows" ]

        refusesBytes
            "gzip that unpacks too far"
            (fun () -> gzip (utf8 ("a,b,c,n\n" + String.replicate 4000 ("1,0,1," + String('x', 10_000) + "\n"))))
            (0, 0)
            [ "100 times" ]

        refusesBytes
            "a workbook that unpacks too far"
            (fun () -> zip [ "xl/workbook.xml", String(' ', 33 <<< 20) ])
            (0, 0)
            [ "Save the sheet as CSV" ]

        test "cancelling throws" {
            Expect.throwsT<OperationCanceledException>
                (fun () ->
                    withFile "q" (utf8 namedQ) (fun q -> DatasetReader.ReadQ(q, plain, CancellationToken true))
                    |> ignore)
                "cancelled"
        }
    ]
