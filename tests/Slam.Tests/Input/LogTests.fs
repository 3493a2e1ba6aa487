/// Learning logs: long files, Q as lists of skills, and pairs to predict.
module Slam.Tests.LogTests

open System
open Expecto
open Slam.Core
open Slam.Shell
open Slam.Tests.InputFiles

let private long = plain.WithLayout ResponseLayout.Stacked
let private numberedQ = "item,add,sub\n1,1,0\n2,0,1\n3,1,1\n"

/// The clean answers, with a row for each from the person's number, the item's number and the answer.
let private rows (row: int -> int -> char -> string) =
    String.concat "\n" [
        for i, answers in List.indexed cleanAnswers do
            for j, answer in Seq.indexed answers do
                if answer <> '.' then
                    row (i + 1) (j + 1) answer
    ]

let private readQ (text: string) =
    withFile "q" (utf8 text) DatasetReader.ReadQ

let private pairs (text: string) =
    withFile "pairs" (utf8 text) (fun path -> DatasetReader.ReadPairs(path, qOf [ "10"; "01"; "11" ]))

[<Tests>]
let tests =
    testList "input logs" [
        for name, options, text in
            [
                "known names", long, "Correct,QuestionId,StudentID\n" + rows (fun i j x -> $"{x},{j},{i}")
                "no flag", plain, "problem_id,user_id,correct\n" + rows (fun i j x -> $"{j},{i},{x}")
                "one known name", long, "aufgabe,user,punkt\n" + rows (fun i j x -> $"{j},{i},{x}")
                "unknown names", long, "aufgabe,kind,punkt\n" + rows (fun i j x -> $"{j},{i},{x}")
                "no header", long, rows (fun i j x -> $"{x},{j},{i}")
                "a row number and a time",
                long,
                "id,time,exercise,user_id,answer,correct\n"
                + rows (fun i j x -> $"{i}{j},{900 + i * j},{j},{i},B,{x}")
                "numbers in names", long, "person,item,response\n" + rows (fun i j x -> $"{i},Q_0{j},{x}")
                "a closing average",
                long,
                "person,item,response\n"
                + rows (fun i j x -> $"{i},{j},{x}")
                + "\nAverage,,0.45"
            ] do
            test $"columns in any order: {name}" {
                for q in [ numberedQ; bareQ ] do
                    let data = (readWith options text q).Value
                    Expect.equal (answersOf data, String.concat "" data.Ids) (cleanAnswers, "1234") "answers and ids"
            }

        test "an undeclared long file with unknown names is told its flag" {
            for q in [ numberedQ; "1\n1\n"; "1\n1\n1\n1\n" ] do
                let result = read ("kind,aufgabe,punkt\n" + rows (fun i j x -> $"{i},{j},{x}")) q
                Expect.stringContains result.Error.Remedy "--layout long" "remedy"
        }

        test "items numbered one off are refused either way" {
            readWith long (rows (fun i j x -> $"p{i},{j - 1},{x}")) numberedQ
            |> expectError ("responses", 1, 2) [ "from 0, and Q's from 1" ]

            readWith long (rows (fun i j x -> $"p{i},{j},{x}")) "item,x\n0,1\n1,1\n2,1"
            |> expectError ("responses", 3, 2) [ "from 1, and Q's from 0" ]
        }

        test "items numbered from 0 keep their numbers for later files" {
            let q =
                (readWith long (rows (fun i j x -> $"p{i},{j - 1},{x}")) "item,skills\n0,a\n1,b\n2,a").Value.Q

            withFile "later" (utf8 "p,1,1\n") (fun path -> DatasetReader.ReadResponses(path, q, long))
            |> expectAnswers [ ".1." ]
        }

        test "one attempt counts, and the note says which" {
            let log = "p,a,NA\np,a,0\nq,a,1\np,b,1\np,a,0\np,A,1\nq,b,0\nq,c,1\np,c,0\n"

            for options, answers, rule in [ long, "010", "first"; long.WithAttempts Attempts.Last, "110", "last" ] do
                let data = (readWith options log namedQ).Value
                Expect.equal (answersOf data) [ answers; "101" ] "answers"
                Expect.equal data.Warnings[0].Code "repeated-attempts" "code"
                Expect.stringContains data.Warnings[0].Message $"the {rule} in the file counts; 2 of 8" "rule"
        }

        test "rare items, single answers and unused attributes are kept" {
            let log =
                String.concat "" [ for i in 1..9 -> $"p{i},a,{i % 2}\n" ] + "z,b,1\nz,d,1\n"

            let data = (readWith long log "item,x,y,z\na,1,0,0\nb,1,0,0\nc,0,1,0").Value

            Expect.equal
                (data.Responses.PersonCount, List.last (answersOf data), data.Q.AttributeCount)
                (10, ".1.", 3)
                "size"

            Expect.equal
                (codesOf data)
                [ "ignored-items"; "unmeasured-attribute"; "unanswered-item"; "rare-item" ]
                "warnings"

            Expect.stringContains data.Warnings[2].Message "No answer bears on y." "attribute"
        }

        test "a bad answer is placed after empty lines and quoted breaks" {
            readWith long "p,a,1\n\n\"q\nr\",b,0\np,b,7\np,c,8\n" namedQ
            |> expectError ("responses", 5, 3) [ "\"7\""; "\"b\"" ]
        }

        test "a log too large for a table of bits is read, checked and hashed by its answers" {
            let count = 100_000
            let q = QMatrix.FromPatterns(Seq.replicate count (pattern "1"))
            let log = utf8 (String.Join('\n', seq { for i in 1..count -> $"p{i},{i},{i % 2}" }))

            withFile "log" log (fun path ->
                let before = GC.GetAllocatedBytesForCurrentThread()
                let data = DatasetReader.ReadResponses(path, q, long).Value
                let hashes = data.InputHash, data.ResponsesHash

                Expect.isLessThan
                    (GC.GetAllocatedBytesForCurrentThread() - before)
                    400_000_000L
                    "bytes, where the table takes 2.5 GB"

                Expect.equal (data.Responses.Answer(count - 2, count - 2)) 1 "an answer"

                let flipped =
                    Responses.FromAnswers(
                        count,
                        count,
                        [ for i in 0 .. count - 1 -> GivenAnswer(i, i, i % 2 = 0 && i > 0) ]
                    )

                let other = Dataset.From(q, flipped)
                Expect.isTrue (other.InputHash <> fst hashes && other.ResponsesHash <> snd hashes) "one other answer")
        }

        for name, text, attributes in
            [
                "brackets", "item_id,knowledge_code\n3,\"[2, 1]\"\n1,[1]\n2,[2]\n1,\"[1, 1]\"\n", "1,2"
                "brackets without a header", "1,[1]\n2,[2]\n3,\"[1, 2]\"\n", "1,2"
                "brackets without quotes", "item,skills\n1,[1]\n2,[2]\n3,[1, 2]\n", "1,2"
                "semicolons", "item,skills\ni1,7\ni2,12\ni3,7;12\n", "7,12"
                "commas between semicolons", "item;skills\n1;0\n2;1\n3;0,1\n", "0,1"
                "spaces", "question\ttags\n1\t1\n2\t2\n3\t1 2\n", "1,2"
                "underscores", "problem_id,skill_id\n1,10\n2,20\n3,10_20\n", "10,20"
                "names", "item,needs\na,add\nb,carry\nc,\"add, carry\"\n", "add,carry"
                "Python's names", "item,kcs\na,\"['a, b']\"\nb,['c']\nc,\"['a, b', 'c']\"\n", "a, b,c"
                "DataShop's tildes",
                "Problem Name\tKC (Default)\na\tAdd, fast\nb\tCarry\nc\tAdd, fast~~Carry\n",
                "Add, fast,Carry"
                "a row for each skill", "skill,item\nadd,1\nadd,3\ncarry over,2\ncarry over,3\n", "add,carry over"
                "a row for each skill, by number", "1,1\n2,2\n3,1\n3,2\n", "1,2"
                "a row for each cell", "item,attribute,value\na,u,1\na,v,0\nb,u,0\nb,v,1\nc,u,1\nc,v,1\n", "u,v"
                "a list of items for each skill", "skill,items\nadd,\"1, 3\"\ncarry,\"3, 2\"\n", "add,carry"
                "a title above blanks", "Items\nitem tags\na [1]\nb [2]\nc \"[1, 2]\"\n", "1,2"
                "a column for each skill", "item,skill1,skill2\na,add,\nb,carry,\nc,carry,add\n", "add,carry"
                "other columns", "question_id,part,tags,deployed\nq1,5,3,May\nq2,5,4,May\nq3,6,3;4,June\n", "3,4"
            ] do
            test $"Q as lists of skills: {name}" {
                let q = (readQ text).Value.Q

                Expect.equal
                    (q.Rows, String.concat "," q.AttributeNames)
                    (patterns [ "10"; "01"; "11" ], attributes)
                    "Q"
            }

        test "skills that differ by a slip of the pen are named" {
            let warnings (skills: string) = [
                for warning in (readQ $"item,skills\na,{skills}\nb,x\nc,y\n").Value.Warnings do
                    if warning.Code = "similar-skills" then
                        warning.Message
            ]

            Expect.stringContains (List.exactlyOne (warnings "add;add.")) "\"add\" and \"add.\"" "a full stop"
            Expect.hasLength (warnings "carry over;carryover") 1 "a space"
            Expect.isEmpty (warnings "1.12;11.2;C;C++") "other marks"
        }

        test "a log without its responses is told so" {
            read ("user_id,item_id\n" + rows (fun i j _ -> $"{i},{j}")) numberedQ
            |> expectError ("responses", 1, 0) [ "no column of responses" ]
        }

        test "a faulty matrix is not taken for lists" {
            readQ "item,add\na,1\nb,2\nc,0\n" |> expectError ("q", 3, 2) [ "not 0 or 1" ]

            readQ "item,skill1,skill2\na,2,1\nb,1,2\nc,2,2\n"
            |> expectError ("q", 2, 2) [ "not 0 or 1" ]

            Expect.isFalse (readQ "item,skill1,skill2\na,yes,no\nb,no,yes\n").IsSuccess "yes and no"

            Expect.equal
                (readQ "item,topic,x,y\na,Fractions,1,0\nb,Decimals,0,1\n").Value.Q.Rows
                (patterns [ "10"; "01" ])
                "a topic"
        }

        test "lists in the order of their skills give unnamed answers no order" {
            read "1,0,1\n" "item,skill\na,u\nc,u\nb,v\nc,v\n"
            |> expectError ("responses", 1, 0) [ "--by-position" ]
        }

        for name, text, responses in
            [
                "with responses", "score,item_id,user_id\n1.0,3,07\n,1,x\n0,3,07\n", [ 1; -1; 0 ]
                "without responses", "item,person\nItem 3,07\nItem 1,x\nItem 3,07\n", [ -1; -1; -1 ]
                "without a header", "07,3\nx,1\n07,3\n", [ -1; -1; -1 ]
                "with names and no header", "Item3\t07\t1\nItem1\tx\t0\nItem3\t07\t1\n", [ 1; 0; 1 ]
            ] do
            test $"pairs {name}" {
                let found = [ for pair in (pairs text).Value.Pairs -> pair.Id, pair.Item, pair.Response ]
                Expect.equal found (List.zip3 [ "07"; "x"; "07" ] [ 2; 0; 2 ] responses) "pairs"
            }

        test "bad pairs are placed" {
            pairs "person,item\np,1\np,4\n" |> expectError ("pairs", 3, 2) [ "\"4\"" ]

            pairs "person,item,response\np,1,1\np,2,5\n"
            |> expectError ("pairs", 3, 3) [ "\"5\"" ]

            pairs "person,item\np,1\n,2\n" |> expectError ("pairs", 3, 1) [ "no person" ]
            pairs "person\np\n" |> expectError ("pairs", 1, 0) [ "not clear" ]
        }
    ]
