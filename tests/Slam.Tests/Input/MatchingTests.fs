/// Names that carry numbers, and columns or sheets that could be taken for something else.
module Slam.Tests.MatchingTests

open Expecto
open Slam.Shell
open Slam.Tests.Containers
open Slam.Tests.InputFiles

let private items = [ 1..11 ]
let private asText = List.sortBy string items
let private shuffled = [ 3; 1; 2 ] @ [ 4..11 ]

/// Person i answers only item i rightly, so the answers show where each column went.
let private responses (name: int -> string) (order: int list) =
    let row person = [ for item in order -> if item = person then "1" else "0" ]

    List.map name order :: List.map row items
    |> List.map (String.concat ",")
    |> String.concat "\n"

let private expected (order: int list) = [
    for person in items -> String.concat "" [ for item in order -> if item = person then "1" else "0" ]
]

let private labelled (name: int -> string) (order: int list) =
    "item,x,y\n"
    + String.concat "" [ for item in order -> $"{name item},{item % 2},{1 - item % 2}\n" ]

let private unnamed =
    String.concat "" [ for item in items -> $"{item % 2},{1 - item % 2}\n" ]

let private item = sprintf "Item%d"

[<Tests>]
let tests =
    testList "input matching" [
        for name, text, q, order in
            [
                "sorted as text, Q numbered", responses item asText, labelled string items, items
                "sorted as text, Q unnamed", responses (sprintf "q_%d") asText, unnamed, items
                "stand-ins sorted as text", responses (sprintf "V%d") asText, labelled (sprintf "Task %d") items, items
                "a second number in each name",
                responses (sprintf "T1 Q. %d /1.00") asText,
                labelled string items,
                items
                "texts after the numbers",
                responses (fun j -> $"{j}. {char (122 - j)}?") shuffled,
                labelled string items,
                items
                "Canvas's numbers after the names",
                responses (fun j -> $"Item{j} ({48300 - j})") shuffled,
                labelled item items,
                items
                "Q sorted as text", responses item items, labelled string asText, asText
                "padded in one file", responses (sprintf "item_%02d") shuffled, labelled item items, items
                "Q numbered with decimals", responses item shuffled, labelled (fun j -> $"{j}.0") items, items
                "counted from 0 in order", responses (fun j -> item (j - 1)) items, labelled string items, items
            ] do
            test $"numbers are matched: {name}" { read text q |> expectAnswers (expected order) }

        for name, text, q in
            [
                "shuffled, Q unnamed", responses item shuffled, unnamed
                "counted from 0 and sorted as text",
                responses (fun j -> item (j - 1)) (1 :: 2 :: 11 :: [ 3..10 ]),
                labelled string items
                "stand-ins in order, Q sorted as text", responses (sprintf "V%d") items, labelled item asText
                "two families sorted as text",
                responses (fun j -> if j = 11 then "z1" else $"a{j}") ([ 1; 10 ] @ [ 2..9 ] @ [ 11 ]),
                unnamed
            ] do
            test $"numbers and positions disagree: {name}" {
                read text q |> expectError ("responses", 1, 1) [ "--by-position" ]
                Expect.isTrue (readWith (plain.WithByPosition true) text q).IsSuccess "the remedy"
            }

        test "a fit's items are found in columns sorted as text" {
            withFile "responses" (utf8 (responses (sprintf "V%d") asText)) (fun path ->
                DatasetReader.ReadResponses(path, qOf (List.replicate 11 "1")))
            |> expectAnswers (expected items)
        }

        test "so are the attributes in a file of patterns" {
            withFile "patterns" (utf8 (responses (sprintf "V%d") asText)) (fun path ->
                let found = DatasetReader.ReadPatterns(path, qOf [ "11111111111" ]).Value
                Expect.equal found (patterns (expected items)) "patterns")
        }

        test "numbered columns are found among others" {
            read "Surname,Grade,Q. 1,Q. 2,Q. 3\nLee,2,1,0,1\nKim,1,0,1,0\n" bareQ
            |> expectAnswers [ "101"; "010" ]
        }

        test "the scores of Google Forms are taken, not the typed answers" {
            read "a,a [Score],b,b [Score],c,c [Score]\n1,0.00 / 1,x,2.00 / 2,0,1 / 1\n" namedQ
            |> expectAnswers [ "011" ]

            read "a,b,c\n1/1,1 / 2,0/1\n" namedQ
            |> expectError ("responses", 2, 2) [ "partial credit" ]
        }

        test "ranges of columns are left aside" {
            let ignoring columns =
                responseTable _.WithIgnoredColumns(columns)

            readWith (ignoring [ "1-2"; "6" ]) "1,1,1,0,1,0\n0,0,0,1,1,1\n" bareQ
            |> expectAnswers [ "101"; "011" ]

            readWith (ignoring [ "1-2" ]) "1-2,x,y,z\n1,1,0,1\n" bareQ
            |> expectAnswers [ "101" ]

            readWith (ignoring [ "3-9" ]) cleanResponses bareQ
            |> expectError ("responses", 1, 0) [ "1-3" ]

            let options = plain.WithQTable(TableOptions.Default.WithIgnoredColumns [ "1-2" ])

            Expect.equal
                (readWith options cleanResponses "1,1,1,0\n1,0,0,1\n1,1,1,1").Value.Q.Rows
                (patterns [ "10"; "01"; "11" ])
                "Q"
        }

        for column in [ "points"; "total" ] do
            test $"a column of ones in Q is named: {column}" {
                let data =
                    (read cleanResponses $"item,add,sub,{column}\na,1,0,1\nb,0,1,1\nc,1,0,1").Value

                Expect.equal (codesOf data) [ "universal-attribute" ] "warnings"
                Expect.stringContains data.Warnings[0].Message $"requires {column}." "name"
            }

        for name, text, q in
            [
                "Count", "a,b,c,Count\n1,0,1,80\n0,1,0,15\n", namedQ
                "n", "n,x,y,z\n80,1,0,1\n15,0,1,0\n", bareQ
            ] do
            test $"a column of frequencies is named: {name}" {
                Expect.stringContains (read text q).Value.Warnings[0].Message $"--weights {name}." "advice"
            }

        test "one sheet is never read in two roles" {
            withFile "book" (xlsx [ "Q", namedQ; "Data", cleanResponses; "Set", "add,sub\n0,0\n1,1" ]) (fun path ->
                let other = path.Replace("book", "./book")
                let options = responseTable _.WithSheet("Data")
                let q = DatasetReader.Read(path, path, options).Value.Q

                let sheet name =
                    DatasetReader.ReadPatternFile(other, q, options.WithPatternsSheet name, path, path)

                Expect.equal (sheet "Set").Value.Patterns (patterns [ "00"; "11" ]) "patterns"
                sheet "" |> expectError ("book", 0, 0) [ "\"Q\""; "--patterns-sheet" ]
                sheet "2" |> expectError ("book", 0, 0) [ "\"Data\""; "responses" ]

                DatasetReader.Read(path, other, responseTable _.WithSheet("q"))
                |> expectError ("book", 0, 0) [ "\"Q\""; "--q-sheet" ])
        }

        test "an error in a sheet is found after any number of missing codes" {
            let book =
                xlsx [ "Data", "a,b,c\n" + String.replicate 25 "1,#N/A,0\n" + "1,#DIV/0!,1" ]

            readBytes (plain.WithMissingCodes [ "#N/A" ]) book (utf8 namedQ)
            |> expectError ("responses", 27, 2) [ "#DIV/0!" ]
        }

        test "gzip may be padded with zeros, but with nothing else" {
            let packed = gzip (utf8 cleanResponses)

            let readPadded (parts: byte[] list) =
                readBytes plain (Array.concat parts) (utf8 namedQ)

            for zeros in [ 1; 2; 511; 8192 - packed.Length; 100_000 ] do
                readPadded [ packed; Array.zeroCreate zeros ] |> expectAnswers cleanAnswers

                for rest in [ packed; "x"B ] do
                    readPadded [ packed; Array.zeroCreate zeros; rest ]
                    |> expectError ("responses", 0, 0) [ "damaged" ]

            readPadded [ packed; "xy"B; Array.zeroCreate 9 ]
            |> expectError ("responses", 0, 0) [ "damaged" ]

            readPadded [ packed[..15]; Array.zeroCreate 512 ]
            |> expectError ("responses", 0, 0) [ "damaged" ]
        }

        for page, name in
            [
                1250, "Sčítání"
                932, "加"
                10000, "Größe"
                65001, "GrÃ¶sse"
                65001, "Gr\uFFFDsse"
            ] do
            test $"a doubtful name in Q is noticed: {name}" {
                let text = $"item,{name}\na,1\nb,1\nc,1\n"
                let q = if page = 65001 then utf8 text else codePage page text

                Expect.equal
                    (codesOf (readBytes plain (utf8 cleanResponses) q).Value)
                    [ "doubtful-encoding" ]
                    "warnings"
            }
    ]
