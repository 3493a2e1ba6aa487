/// Columns that compete for a role: the right one is found, or both are named with a flag that settles it.
module Slam.Tests.RoleTests

open Expecto
open Slam.Tests.Exports

/// What was chosen on a true-or-false item, which differs from the score on every other item.
let private said i j =
    if score i j = j % 2 then "True" else "False"

let private row i j = 6 * (i - 1) + j
let private problem j = $"P{(j - 1) / 2},S{(j - 1) % 2}"
let private names = [ "add"; "carry" ]
let private logGives name header row = gives name (long header row) plainQ []

let private qGives name header row =
    gives name plainResponses (bank header row) []

let private stepQ (header: string) =
    bank header (fun j -> $"""{problem j},{listOf ";" names j}""")

let private skillsAre (name: string) (skills: string list) (mark: string) =
    test name {
        let q = bank "item\tKC (Model)" (fun j -> $"Q{j}\t{listOf mark skills j}")
        Expect.equal (texts "attributes" (expectPlain plainResponses q [])) skills "skills"
    }

let private groupsOf (spellings: string list) =
    let responses =
        wide $"id,g,{itemNames}" (fun i -> $"p{i},{spellings[(i - 1) % spellings.Length]},{scoresOf i}")

    expectPlain responses plainQ [ "--group"; "g" ]

/// Every answer twice, the later attempt first and with the other score.
let private newestFirst =
    long "user,item,correct,timestamp" (fun i j ->
        $"p{i},Q{j},{1 - score i j},2024-03-02 10:00\np{i},Q{j},{score i j},2024-03-01 10:00")

[<Tests>]
let tests =
    testList "input roles" [
        logGives "a score beats the response" "student,item,response,item_score" (fun i j ->
            $"p{i},Q{j},{said i j},{score i j}")
        logGives "points out of a column" "user,question,answer,Points Earned,Max Points" (fun i j ->
            $"p{i},Q{j},{said i j},{j * score i j},{j}")
        logGives "a total is no score" "user,item,score,response" (fun i j ->
            $"p{i},Q{j},{List.sumBy (score i) items},{score i j}")
        logGives "two columns that agree" "user,item,score,correct" (fun i j ->
            $"p{i},Q{j},{score i j}.0,{score i j = 1}")
        advises "two scores" (long "user,item,score,correct" (fun i j -> $"p{i},Q{j},{(i + j) % 2},{score i j}")) plainQ [] [
            "--response-column"
            "correct"
        ]
        advises
            "an answer beside an unknown column"
            (long "user,item,Answer,juste" (fun i j -> $"p{i},Q{j},{said i j},{score i j}"))
            plainQ [] [ "--response-column"; "juste" ]

        refused
            "rivals that part beyond the first rows"
            ("user,item,score,correct\n"
             + String.replicate 150 "p,Q1,1,1\nq,Q2,0,0\n"
             + "r,Q1,1,0\n")
            plainQ [] [ "line 302"; "\"score\" and \"correct\"" ]

        for name, header in
            [
                "after", (fun j -> $"Q{j},Q{j}_score")
                "before", (fun j -> $"Q{j},Score: Q{j}")
                "by number", (fun j -> $"#{j} Student Response,#{j} Points Earned")
            ] do
            gives
                $"a column of scores for each item, named {name}"
                (wide $"id,{cells header}" (fun i ->
                    $"p{i}," + cells (fun j -> $"{said i j},{(1 + j % 3) * score i j}")))
                plainQ
                []

        gives
            "names that end in marks"
            (wide ("id," + cells (fun j -> $"({j}) 6 / 2.,Points - ({j}) 6 / 2.")) (fun i ->
                $"p{i}," + cells (fun j -> $"{said i j},{score i j}")))
            (bank "item,add,carry" (fun j -> $"({j}) 6 / 2.,{bitsOf j}"))
            []
        advises
            "scores under an unknown word"
            (wide ("id," + cells (fun j -> $"Q{j},Punteggio - Q{j}")) (fun i ->
                $"p{i}," + cells (fun j -> $"{said i j},{score i j}")))
            plainQ [] [ "--response-column"; "5" ]
        gives
            "subtests' scores are no items"
            (wide $"id,Score1,Score2,{itemNames}" (fun i -> $"p{i},{i % 2},{i % 3},{scoresOf i}"))
            plainQ
            []
        gives
            "the points possible are no scores"
            (wide ("id," + cells (fun j -> $"Q{j},Q{j} points")) (fun i -> $"p{i}," + cells (fun j -> $"{score i j},1")))
            plainQ
            []
        advises
            "two sets of scores"
            (wide ("id," + cells (fun j -> $"Q{j} correct,Q{j} score")) (fun i ->
                $"p{i}," + cells (fun j -> $"{i % 2},{score i j}")))
            plainQ [] [ "--response-column"; "5" ]

        logGives "a row number beside a name" "ID,who,item,score" (fun i j -> $"{row i j},p{i},Q{j},{score i j}")
        logGives "a record's id beside a login" "id,login,item,score" (fun i j ->
            $"r{7 * row i j},p{i},Q{j},{score i j}")
        logGives "a subject beside a student" "subject,student,item,score" (fun i j -> $"maths,p{i},Q{j},{score i j}")
        advises
            "two columns of persons"
            (long "user_id,student_id,item,score" (fun i j -> $"t{i % 3},p{i},Q{j},{score i j}"))
            plainQ [] [ "--id"; "student_id" ]
        refused "one answer a person" (long "id,item,score" (fun i j -> $"{row i j},Q{j},{score i j}")) plainQ [] [
            "one answer"
            "--id"
        ]

        test "persons under a misleading name" {
            let log = long "id,topic,item,score" (fun i j -> $"{row i j},p{i},Q{j},{score i j}")
            let outcome, _, _ = readExport log plainQ []
            expectRefused [ "one answer"; "--id" ] outcome
            expectPlain log plainQ [ "--id"; "topic" ] |> ignore
        }

        test "a comma that is said to part a list" {
            let q =
                bank "item\tskills" (fun j -> $"Q{j}\t" + [ "place value, carrying"; "fractions" ][j % 2])

            let refusal, _, _ = readExport plainResponses q []
            expectRefused [ "--skill-separator \",\"" ] refusal
            let outcome, _, _ = readExport plainResponses q [ "--skill-separator"; "," ]
            Expect.equal (texts "attributes" outcome) [ "fractions"; "place value"; "carrying" ] "skills"
        }

        advises
            "flags that look like a matrix"
            plainResponses
            (bank "item,skills,odd,even" (fun j -> $"""Q{j},{listOf ";" names j},{j % 2},{1 - j % 2}""")) [] [
                "--skill-column"
                "skills"
            ]

        test "one answer a person is named even if it is meant" {
            let outcome, _, _ =
                readExport (long "id,item,score" (fun i j -> $"{row i j},Q{j},{score i j}")) plainQ [ "--id"; "id" ]

            Expect.stringContains outcome.Output "single-answers" "warning"
        }

        gives
            "a question and its part"
            (long "user,question,part,score" (fun i j -> $"p{i},{problem j},{score i j}"))
            (stepQ "question,part,skills")
            []
        gives
            "steps in a matrix"
            (long "user,problem,step,score" (fun i j -> $"p{i},{problem j},{score i j}"))
            (bank "problem,step,add,carry" (fun j -> $"{problem j},{bitsOf j}"))
            []
        advises
            "questions numbered within quizzes"
            (long "user,quiz,question,score" (fun i j -> $"p{i},{problem j},{score i j}"))
            (stepQ "quiz,question,skills") [] [ "--item-column"; "quiz,question" ]
        advises
            "occasions that look like parts of items"
            (long "user,wave,item,score" (fun i j -> $"p{i},pre,Q{j},{score i j}\np{i},post,Q{j},1"))
            plainQ [] [ "--item-column"; "item" ]
        advises "times against the rows" newestFirst plainQ [] [ "--order"; "timestamp" ]
        gives "the rows against the times" newestFirst plainQ [ "--order"; "rows"; "--attempts"; "last" ]
        refused "a time that is none" (newestFirst + "p1,Q1,1,soon\n") plainQ [ "--order"; "timestamp" ] [
            "line 194"
            "no time"
        ]

        skillsAre "brackets in names, between semicolons" [ "[add]"; "[carry, twice]" ] ";"
        skillsAre "marks in names, between tildes" [ "[Rule: add; {a, b}]"; "Carry (x|y), twice" ] "~~"
        skillsAre "a comma in brackets" [ "Add (whole, positive)"; "Carry" ] ", "

        test "a comma in a sentence" {
            let q =
                bank "item\tskill" (fun j -> $"Q{j}\t" + [ "Find Y, any form"; "Find X, positive slope" ][j % 2])

            let outcome, _, _ = readExport plainResponses q []
            Expect.equal (texts "attributes" outcome) [ "Find X, positive slope"; "Find Y, any form" ] "skills"
        }

        advises
            "a comma that may be either"
            plainResponses
            ("item\tskill\n"
             + String.concat "" [
                 for j in items do
                     for k in skillsOf j -> $"Q{j}\t" + [ "Add up"; "Add up, with carry" ][k] + "\n"
             ]) [] [ "--skill-separator"; "none" ]

        gives
            "a separator of one's own"
            plainResponses
            (bank "item,skills" (fun j -> $"Q{j}," + listOf " and " names j))
            [ "--skill-separator"; " and " ]
        qGives "a skill beats a standard" "item,standard,Skill Name" (fun j -> $"Q{j},3.OA.{j}," + listOf ";" names j)
        qGives "a skill's id and name agree" "item,topic,skill_id,skill_name" (fun j ->
            $"""Q{j},sums,{listOf ";" [ "7"; "8" ] j},{listOf ";" names j}""")
        qGives "a flag beside the lists" "item,is_anchor,skills" (fun j -> $"Q{j},{j % 2}," + listOf ";" names j)
        qGives "lists that restate the matrix" "item,skills,add,carry" (fun j ->
            $"""Q{j},{listOf ";" names j},{bitsOf j}""")
        qGives "skills numbered by section" "item,1.1,1.2" (fun j -> $"Q{j},{bitsOf j}")
        advises
            "two models of skills"
            plainResponses
            (bank "item,KC (Coarse),KC (Fine)" (fun j -> $"Q{j},part {j % 2}," + listOf ";" names j)) [] [
                "--skill-column"
                "KC (Fine)"
            ]
        advises
            "lists that contradict the matrix"
            plainResponses
            (bank "item,tags,add,carry" (fun j -> $"Q{j},tag {j % 2},{bitsOf j}")) [] [ "--q-ignore"; "tags" ]

        advises
            "a flag on each item and skill"
            plainResponses
            ("item,skill,is_primary\n"
             + String.concat "" [
                 for j in items do
                     for k in skillsOf j -> $"Q{j},{names[k]},{1 - k}\n"
             ]) [] [ "--q-ignore"; "is_primary" ]

        for code, flags in [ "-99", []; "none", []; "999", [ "--missing"; "999,4" ] ] do
            test $"no skill: {code}" {
                let outcome, _, rows =
                    readExport plainResponses (bank "item,tags" (fun j -> $"Q{j}," + [ "4"; "17"; code ][j % 3])) flags

                Expect.equal (texts "attributes" outcome, rows[1]) ([ "4"; "17" ], "0,0") "Q"
                Expect.stringContains outcome.Output "no-skill" "note"
            }

        for spellings, groups, code in
            [
                [ "North"; "South"; "north"; "SOUTH" ], [ "North"; "South" ], "merged-groups"
                [ "Caf\u00E9"; "2.00"; "Cafe\u0301"; "2" ], [ "2.00"; "Caf\u00E9" ], "merged-groups"
                [ "Year 1"; "Year1" ], [ "Year 1"; "Year1" ], "similar-groups"
            ] do
            test $"groups spelled {spellings}" {
                let outcome = groupsOf spellings
                Expect.equal (List.sort (texts "groups" outcome)) groups "groups"
                Expect.stringContains outcome.Output code "note"
            }
    ]
