module Slam.Tests.ColumnTests

open Expecto
open Slam.Shell
open Slam.Tests.InputFiles

let private rows = "1,0,1\n0,1,1\n1,NA,0\n0,0,0\n"

/// The clean rows, each after its own first cell.
let private after (firsts: string list) =
    Seq.map2 (sprintf "%s,%s\n") firsts (rows.Split '\n') |> String.concat ""

let private numbers = [ "1"; "2"; "3"; "4" ]
let private people = [ "007"; "p 2"; "Zoë"; "1e3" ]

let private reads (name: string) (responses: string) (q: string) (ids: string list) (items: string) =
    test name {
        let data = (read responses q).Value
        Expect.equal (answersOf data) cleanAnswers "answers"
        Expect.equal data.Q.Rows (patterns [ "10"; "01"; "11" ]) "Q"
        Expect.sequenceEqual data.Ids ids "ids"
        Expect.equal (String.concat "," data.Q.ItemNames) items "item names"
        Expect.isEmpty data.Warnings "warnings"
    }

let private unnamed = "Item1,Item2,Item3"

[<Tests>]
let tests =
    testList "input columns" [
        reads "no names anywhere" rows bareQ numbers unnamed
        reads "names in Q only" rows namedQ numbers "a,b,c"
        reads "names in the responses only" cleanResponses bareQ numbers "a,b,c"
        reads "Q with a header but no item names" rows ("add,sub\n" + bareQ) numbers unnamed
        reads "Q with item names but no header" cleanResponses "a,1,0\nb,0,1\nc,1,1" numbers "a,b,c"
        reads "another order, case and padding" " C ,A,b\n1,1,0\n1,0,1\n0,1,NA\n0,0,0" namedQ numbers "a,b,c"
        reads "other scripts" ("ЗАДАЧА,問題２,e\u0301\n" + rows) "задача,1,0\n問題2,0,1\né,1,1" numbers "задача,問題2,é"
        reads "names rewritten by R" ("X1a,b.1,c.2\n" + rows) "1a,1,0\nb 1,0,1\nc-2,1,1" numbers "1a,b 1,c-2"
        reads "names guarded against formulas" ("'=a,b,c\n" + rows) "=a,1,0\nb,0,1\nc,1,1" numbers "=a,b,c"
        reads "R's stand-in names" ("V1,V2,V3\n" + rows) namedQ numbers "a,b,c"
        reads
            "pandas' stand-in names"
            (",0,1,2\n" + after [ "0"; "1"; "2"; "3" ])
            ",0,1\n0,1,0\n1,0,1\n2,1,1"
            [ "0"; "1"; "2"; "3" ]
            "0,1,2"
        reads "pandas' columns with R's rows" ("0,1,2\n" + rows) "add,sub\n1,1,0\n2,0,1\n3,1,1" numbers unnamed
        reads "row names under an empty cell" ("\"\",a,b,c\n" + after people) namedQ people "a,b,c"
        reads "row names without a header cell" ("a,b,c\n" + after people) "add,sub\na,1,0\nb,0,1\nc,1,1" people "a,b,c"
        reads
            "R's write.table"
            (("\"a\",\"b\",\"c\"\n" + after numbers).Replace(',', ' '))
            "\"x\" \"y\"\n\"1\" 1 0\n\"2\" 0 1\n\"3\" 1 1"
            numbers
            "a,b,c"
        reads
            "row numbers beside item names in Q"
            cleanResponses
            ",item,add,sub\n1,a,1,0\n2,b,0,1\n3,c,1,1"
            numbers
            "a,b,c"
        reads
            "item names last in Q"
            "c,a,b\n1,1,0\n1,0,1\n0,1,NA\n0,0,0"
            "x,y,task\n1,0,a\n0,1,b\n1,1,c"
            numbers
            "a,b,c"
        reads "Q numbers its items" cleanResponses "no,add,sub\n1,1,0\n2,0,1\n3,1,1" numbers "a,b,c"
        reads "Q numbers its items and has no header" rows "1 1 0\n2 0 1\n3 1 1" numbers unnamed
        reads
            "both files number the items"
            "3,1,2\n1,1,0\n1,0,1\n0,1,NA\n0,0,0"
            "no,x,y\n1,1,0\n2,0,1\n3,1,1"
            numbers
            "1,2,3"
        reads "an attribute called id" rows ("id,item\n" + bareQ) numbers unnamed
        reads "a column called id" ("ID,a,b,c\n" + after people) namedQ people "a,b,c"
        reads "an item called id" ("id,b,c\n" + rows) bareQ numbers "id,b,c"
        reads "ids without any header" (after people) bareQ people unnamed
        reads "numbers as ids without any header" (after numbers) bareQ numbers unnamed

        test "other columns are listed in one note, even those of zeros and ones" {
            let data = (read "school,a,girl,b,c\nx,1,0,0,1\ny,0,1,1,0\n" namedQ).Value
            Expect.equal (answersOf data, codesOf data) ([ "101"; "010" ], [ "ignored-columns" ]) "answers"
            Expect.stringContains data.Warnings[0].Message "\"school\", \"girl\"" "listing"
        }

        test "descriptions in Q are left aside" {
            let data =
                (read cleanResponses "item,text,add,sub\na,One plus one,1,0\nb,Take away,0,1\nc,Both at once,1,1").Value

            Expect.equal (data.Q, codesOf data) ((read cleanResponses namedQ).Value.Q, [ "ignored-columns" ]) "Q"
        }

        test "ids, weights and ignored columns are found by name or number" {
            let options =
                (responseTable _.WithIgnoredColumns([ "3" ])).WithIdColumn("Code").WithWeightsColumn "2"

            let data =
                (readWith options "code;w;girl;x;y;z\n01;1,250;1;1;0;1\n02;0;0;0;1;1\n" bareQ).Value

            Expect.equal (answersOf data, List.ofSeq data.Ids) ([ "101"; "011" ], [ "01"; "02" ]) "answers and ids"
            Expect.equal (data.Responses.Weight 0, data.Responses.Weight 1) (1.25, 0.0) "weights"
        }

        test "a comma that could group thousands is settled by the column or the option" {
            let weigh mark second =
                readWith
                    (plain.WithWeightsColumn("w").WithDecimalMark mark)
                    $"w\ta\tb\tc\n1,250\t1\t0\t1\n{second}\t0\t1\t0"
                    namedQ

            weigh DecimalMark.Auto "980" |> expectError ("responses", 2, 1) [ "--decimal" ]
            weigh DecimalMark.Auto "0.5" |> expectError ("responses", 3, 1) [ "--decimal" ]

            weigh DecimalMark.Point "0,5"
            |> expectError ("responses", 3, 1) [ "not a number" ]

            Expect.equal (weigh DecimalMark.Auto "0,5").Value.Responses.TotalWeight 1.75 "by the column"
            Expect.equal (weigh DecimalMark.Point "0.5").Value.Responses.TotalWeight 1250.5 "point"
            Expect.equal (weigh DecimalMark.Comma "1.000,5").Value.Responses.TotalWeight 1001.75 "comma"

            for grouped in [ "1.000,5"; "1 000,5"; "1\u00A0000,5"; "1\u202F000,5" ] do
                Expect.equal (weigh DecimalMark.Auto grouped).Value.Responses.TotalWeight 1001.75 grouped

            readWith (plain.WithWeightsColumn "w") "w;a;b;c\n980;1;0;1\n1.250;0;1;0" namedQ
            |> expectError ("responses", 3, 1) [ "--decimal" ]
        }

        test "the last item may be unanswered in all of the first rows" {
            read (String.replicate 300 "1,0,\n" + "0,1,1\n") bareQ
            |> expectAnswers (List.replicate 300 "10." @ [ "011" ])
        }

        test "a transposed Q, blanks for zeros and other names are read when declared" {
            let clean = (read cleanResponses namedQ).Value

            Expect.equal
                (readWith (plain.WithQTransposed true) cleanResponses ",a,b,c\nadd,1,0,1\nsub,0,1,1").Value
                clean
                "transposed"

            Expect.equal
                (readWith (plain.WithQBlanksAreZero true) cleanResponses "item,add,sub\na,1,\nb,,1\nc,1,1").Value
                clean
                "blanks"

            Expect.equal (readWith (plain.WithByPosition true) ("c,x,a\n" + rows) namedQ).Value clean "by position"
        }

        let long = plain.WithLayout ResponseLayout.Stacked

        for name, options, text, q in
            [
                "with a header", long, "person,item,response\n07,a,1\n08,c,0\n07,C,1\n08,b,NA\n07,b,0\n", namedQ
                "without a header", long, "07 a 1\n08 c 0\n07 c 1\n07 b 0\n", namedQ
                "in another order of columns", long, "score,task,who\n1,a,07\n0,c,08\n1,c,07\n0,b,07\n", namedQ
                "with R's row names", long, ",p,i,r\n1,07,a,1\n2,08,c,0\n3,07,c,1\n4,07,b,0\n", namedQ
                "with numbered items", long, "07,1,1\n08,3,0\n07,3,1\n07,2,0\n", bareQ
                "with named columns",
                long.WithIdColumn("p").WithItemColumn("i").WithResponseColumn "r",
                "t,p,i,r\n1,07,a,1\n1,08,c,0\n0,07,c,1\n0,07,b,0\n0,07,essay,14\n",
                namedQ
                "of strings after an id", plain.WithLayout ResponseLayout.Strings, "07  101\n08  ..0\n", namedQ
                "of strings under a header",
                plain.WithLayout(ResponseLayout.Strings).WithMissingCodes [ "9" ],
                "who,answers\n07,101\n08,990\n",
                bareQ
                "of strings joined to an id",
                plain.WithLayout(ResponseLayout.Strings).WithIdWidth 2,
                "07101\n08..0\n",
                bareQ
            ] do
            test $"a declared layout {name}" {
                let data = (readWith options text q).Value
                Expect.equal (answersOf data, List.ofSeq data.Ids) ([ "101"; "..0" ], [ "07"; "08" ]) "answers and ids"
            }
    ]
