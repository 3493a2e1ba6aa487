module Slam.Tests.DialectTests

open System.Text
open Expecto
open Slam.Shell
open Slam.Tests.Containers
open Slam.Tests.InputFiles

let private marked (encoding: Encoding) (text: string) =
    Array.append (encoding.GetPreamble()) (encoding.GetBytes text)

let private swap (old: string) (replacement: string) (text: string) = text.Replace(old, replacement)

let private values (zero: string) (one: string) =
    swap "0" "\001" >> swap "1" one >> swap "\001" zero

let private eachLine (change: string -> string) (text: string) =
    text.TrimEnd('\n').Split '\n' |> Seq.map change |> String.concat "\n"

/// Ways to save comma-separated text, each of which must suit responses and Q alike.
let private dialects: (string * (string -> byte[])) list = [
    "semicolons", swap "," ";" >> utf8
    "tabs", swap "," "\t" >> utf8
    "bars", swap "," "|" >> utf8
    "spaces", swap "," " " >> utf8
    "runs of spaces and tabs", swap "," "  \t " >> eachLine (sprintf "   %s ") >> utf8
    "a space after each comma", swap "," ", " >> utf8
    "no-break spaces", swap "," "\u00A0," >> utf8
    "Excel's sep= line", swap "," ":" >> (+) "sep=:\r\n" >> utf8
    "a sep= line after a byte-order mark", swap "," ";" >> (+) "sep=;\n" >> marked Encoding.UTF8
    "quotes", swap "," "\",\"" >> eachLine (sprintf "\"%s\"") >> utf8
    "quotes and spaces", swap "," "\"  \"" >> eachLine (sprintf "\"%s\"") >> utf8
    "CR LF", swap "\n" "\r\n" >> utf8
    "CR", swap "\n" "\r" >> utf8
    "CR CR LF", swap "\n" "\r\r\n" >> utf8
    "no last line end", eachLine id >> utf8
    "a DOS end mark", (fun text -> utf8 (text + "\026"))
    "UTF-8 with a mark", marked Encoding.UTF8
    "UTF-16", swap "," "\t" >> marked Encoding.Unicode
    "UTF-16, big-endian", marked Encoding.BigEndianUnicode
    "UTF-16 without a mark", Encoding.Unicode.GetBytes
    "UTF-32", marked Encoding.UTF32
    "a title", (+) "Spring test 2024\n\n" >> utf8
    "a title with a comma and a number", (+) "Wave 1, form B\n" >> utf8
    "a title padded by a spreadsheet", (+) "Spring test,,\n2024,,\n,,\n" >> utf8
    "a title above spaces", swap "," " " >> (+) "Results of wave 1 in spring\n" >> utf8
    "empty lines", swap "\n" "\n\n  \n" >> utf8
    "empty rows at the end", (fun text -> utf8 (text + ",,\n,,\n"))
    "empty columns at the end", eachLine (fun line -> line + ",,") >> utf8
    "an empty column at the start", eachLine (sprintf ",%s") >> utf8
    "a comma after each row but the header", swap "0\n" "0,\n" >> swap "1\n" "1,\n" >> utf8
    "NumPy's header", (+) "# " >> values "0.000000000000000000e+00" "1.000000000000000000e+00" >> utf8
    "1.0", values "0.0" "1.0" >> utf8
    "1,00 between semicolons", swap "," ";" >> values "0,00" "1,00" >> utf8
    "SPSS's ,00 between tabs", swap "," "\t" >> values ",00" "1,00" >> utf8
    "1,00 between spaces", swap "," " " >> values "0,00" "1,00" >> utf8
    "1,00 in quotes", values "\"0,00\"" "\"1,00\"" >> utf8
    "TRUE and FALSE", values "FALSE" "TRUE" >> utf8
    "full-width digits", values "０" "１" >> utf8
    "True and False", values "False" "True" >> utf8
    "gzip", utf8 >> gzip
    "gzip in two members", (fun text -> Array.append (gzip (utf8 text[..9])) (gzip (utf8 text[10..])))
    "gzip of UTF-16", marked Encoding.Unicode >> gzip
    "xlsx", (fun text -> xlsx [ "Data", text ])
    "xlsx with a title and truth values",
    (fun text -> xlsx [ "Empty", ""; "Data", "Title\n\n" + values "FALSE" "TRUE" text ])
]

let private sameAsClean (name: string, save: string -> byte[]) =
    test name {
        let data = (readBytes plain (save cleanResponses) (save namedQ)).Value
        Expect.equal (answersOf data) cleanAnswers "answers"

        Expect.equal
            data.Q
            ((qOf [ "10"; "01"; "11" ]).WithItemNames([ "a"; "b"; "c" ]).WithAttributeNames [ "add"; "sub" ])
            "Q"

        Expect.equal data (read cleanResponses namedQ).Value "ids and warnings"
    }

[<Tests>]
let tests =
    testList "input dialects" [
        yield! List.map sameAsClean dialects

        test "every standard missing code is missing" {
            read "a,b,c\n,NA,1\nN/A,NaN,0\n.,nan,1\n1, ,0\n" namedQ
            |> expectAnswers [ "..1"; "..0"; "..1"; "1.0" ]
        }

        test "a declared code is missing however the number is spelled" {
            readWith (plain.WithMissingCodes [ "9"; "-99"; "omit" ]) "a;b;c\n9;1;-99\n9,00;OMIT;0\n" namedQ
            |> expectAnswers [ ".1."; "..0" ]
        }

        test "Windows-1252 matches UTF-8" {
            let data =
                (readBytes plain (codePage 1252 "id,Größe,été\nJosé’s,1,0\n") (utf8 "item,A\nÉTÉ,1\ngröße,1\n")).Value

            Expect.equal (answersOf data, data.Ids[0]) ([ "01" ], "José’s") "answers and id"
        }

        test "another code page is noticed, and read when named" {
            let q = codePage 1251 "item,Сложение\na,1\nb,1\nc,1\n"
            Expect.contains (codesOf (readBytes plain (utf8 cleanResponses) q).Value) "doubtful-encoding" "warning"
            let options = plain.WithQTable(TableOptions.Default.WithEncoding "windows-1251")
            Expect.equal (readBytes options (utf8 cleanResponses) q).Value.Q.AttributeNames[0] "Сложение" "name"
        }

        test "quoted text keeps its delimiters, quotes and line breaks" {
            let data =
                (read "id,a,b,c,note\n\"Lee, \"\"Al\"\"\",1,0,1,\"two\nlines\"\nx,0,1,1,5\" disk\n" namedQ).Value

            Expect.equal
                (answersOf data, List.ofSeq data.Ids)
                ([ "101"; "011" ], [ "Lee, \"Al\""; "x" ])
                "answers and ids"
        }

        test "a sheet is chosen by name or number, and a silent choice is noted" {
            let book =
                xlsx [
                    "Pre", "a,b,c\n1,1,0\n0,0,1"
                    "Post", "id,a,b,c\n007,0,1,0\n012345678901,1,0,1"
                ]

            let sheet name =
                readBytes (responseTable _.WithSheet(name)) book (utf8 namedQ)

            sheet "post" |> expectAnswers [ "010"; "101" ]
            Expect.sequenceEqual (sheet "2").Value.Ids [ "007"; "12345678901" ] "ids as the sheet shows them"

            Expect.equal
                (answersOf (sheet "").Value, codesOf (sheet "").Value)
                ([ "110"; "001" ], [ "several-sheets" ])
                "first"

            sheet "Mid" |> expectError ("responses", 0, 0) [ "\"Pre\", \"Post\"" ]
        }

        test "the options overrule detection" {
            readWith (responseTable _.WithSkip(2).WithDelimiter("~")) "4 3\n1 1\n1~0~1\n" bareQ
            |> expectAnswers [ "101" ]

            readWith (responseTable _.WithHeader(HeaderRow.Yes)) "0,1\n1,1\n" "1\n1\n"
            |> expectAnswers [ "11" ]

            readWith (responseTable _.WithHeader(HeaderRow.No)) "p,,,\nq,1,0,1\n" bareQ
            |> expectAnswers [ "..."; "101" ]
        }

        for folder, persons, items, attributes in
            [
                "ecpe", 2922, 28, 3
                "fractions", 536, 20, 8
                "timss2003", 757, 23, 13
                "timss2007", 698, 25, 15
            ] do
            test $"{folder} reads as a plain split of its lines does" {
                let path = referenceFile $"{folder}/responses.csv"
                let data = DatasetReader.Read(path, referenceFile $"{folder}/q.csv").Value

                Expect.equal
                    (data.Ids.Count, data.Q.ItemCount, data.Q.AttributeCount)
                    (persons, items, attributes)
                    "size"

                let expected = [
                    for line in Seq.tail (System.IO.File.ReadLines path) ->
                        line.Split ','
                        |> Seq.rev
                        |> Seq.take items
                        |> Seq.rev
                        |> Seq.map _.PadLeft(1, '.')
                        |> String.concat ""
                ]

                Expect.equal (answersOf data) expected "answers"
            }

        for folder, responses, q in
            [
                "ecpe", "ecpe_item_data.dat", "as-published/qmatrix_ecpe.txt"
                "fractions", "fractionsdata.txt", "fractions/q.csv"
            ] do
            test $"{folder} as published equals its clean copy" {
                let readFiles first second =
                    DatasetReader.Read(referenceFile first, referenceFile second).Value

                let clean = readFiles $"{folder}/responses.csv" $"{folder}/q.csv"
                let published = readFiles $"as-published/{responses}" q
                Expect.equal (published.Responses, published.Q.Rows) (clean.Responses, clean.Q.Rows) "content"
            }
    ]
