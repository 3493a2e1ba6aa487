/// One data set, and random combinations of the forms in which the manual says that it may be saved.
module Slam.Properties.Forms

open System
open FsCheck
open FsCheck.FSharp
open Slam.Core
open Slam.Shell
open Slam.Properties.Dialects
open Slam.Tests.Containers

/// The attributes first appear in their own order, whether the items are sorted as numbers or as text.
let cleanQ: int[][] = [|
    for row in "100 010 001 100 010 001 110 011 101 100 110 111".Split ' ' -> AttributePattern.Parse(row).ToArray()
|]

let cleanAnswers: int[][] =
    let random = Random 17

    Array.init 24 (fun i ->
        cleanQ
        |> Array.map (fun row ->
            if random.Next 12 = 0 then
                -1
            elif (Array.findIndexBack ((=) 1) row < i % 4) <> (random.Next 10 = 0) then
                1
            else
                0))

/// Both files, and what must be read from them: the items of Q's rows, and each person's id if the file has ids.
[<StructuredFormatDisplay("{Shown}")>]
type Form = {
    Responses: byte[]
    Q: byte[]
    Options: InputOptions
    Items: int list
    Id: (int -> string) option
    HasOtherRows: bool
    /// Whether added columns leave a role in doubt, so that a refusal is right too.
    IsAmbiguous: bool
    Shown: string
}

/// Rows, of which the first so many are headers, with the options that they need.
type private Table = {
    Kind: string
    Headers: int
    Rows: string list list
    Flags: InputOptions -> InputOptions
}

let private flag = Gen.elements [ true; false ]
let private inOrder = [ 0..11 ]
let private asText = List.sortBy ((+) 1 >> string) inOrder
let private persons = [ 0..23 ]
let private skills = [| "add"; "carry over"; "borrow" |]
let private numbered (format: Printf.StringFormat<int -> string>) (j: int) = sprintf format (j + 1)

let private word (j: int) =
    "sum gap half third tenth ratio area angle mass rate mean root".Split(' ')[j]
    + "_task"

let private table (kind: string) (header: string list option) (rows: string list list) = {
    Kind = kind
    Headers = Option.count header
    Rows = Option.toList header @ rows
    Flags = id
}

let private optional (value: 'T) =
    Gen.elements [ Some value; Some value; None ]

/// What the responses call an item, and what Q does.
let private namings: Gen<(int -> string) * (int -> string) option> =
    Gen.elements [
        numbered "Item%d", Some(numbered "Item%d")
        numbered "Tâche %d", Some(numbered "Tâche %d")
        word, Some word
        numbered "item_%02d", Some(numbered "Item%d")
        numbered "Q. %d /1.00", Some(numbered "%d")
        numbered "%d", Some(numbered "%d")
        numbered "V%d", None
        numbered "Item%d", None
    ]

let private matrix (dialect: Dialect) (label: (int -> string) option) (order: int list) =
    gen {
        let! header =
            optional [ yield! Option.toList (Option.map (fun _ -> "item") label); yield! skills ]

        let! variant = Gen.elements [ "plain"; "plain"; "transposed"; "blanks"; "totals" ]

        let rows (cell: int -> string) = [
            for j in order ->
                [ for name in Option.toList label -> name j ]
                @ List.map cell (List.ofArray cleanQ[j])
        ]

        let plain = table "matrix" header (rows (spell dialect))

        return
            match variant with
            | "transposed" when header.IsSome || label.IsNone -> {
                plain with
                    Rows = List.transpose plain.Rows
                    Flags = _.WithQTransposed(true)
              }
            | "blanks" when header.IsSome -> {
                table "matrix" header (rows (fun bit -> if bit = 1 then "1" else "")) with
                    Flags = _.WithQBlanksAreZero(true)
              }
            | "totals" when label.IsSome -> {
                plain with
                    Rows = plain.Rows @ [ [ "Total"; "7"; "6"; "5" ] ]
              }
            | _ -> plain
    }

let private skillLists (label: int -> string) (order: int list) =
    gen {
        let! skill = Gen.elements [ numbered "%d"; Array.get skills ]

        let! header =
            Gen.elements [
                [ "item_id"; "knowledge_code" ]
                [ "Problem Name"; "KC (Default)" ]
                [ "question"; "tags" ]
            ]

        let! opening, mark, closing =
            Gen.elements [ "[", ", ", "]"; "", ";", ""; "", ", ", ""; "", "~~", ""; "", "|", "" ]

        let! swapped = flag

        let needs (j: int) = [
            for k in 0..2 do
                if cleanQ[j][k] = 1 then
                    skill k
        ]

        let pairs kind rows =
            let lists = table kind (Some header) rows

            if swapped then
                {
                    lists with
                        Rows = List.map List.rev lists.Rows
                }
            else
                lists

        return!
            Gen.elements [
                pairs "lists" [
                    for j in order -> [ label j; opening + String.concat mark (needs j) + closing ]
                ]
                pairs "a row a skill" [
                    for j in order do
                        for name in needs j -> [ label j; name ]
                ]
                table "a column a skill" (Some [ "item"; "skill1"; "skill2"; "skill3" ]) [
                    for j in order -> label j :: List.take 3 (needs j @ [ ""; "" ])
                ]
            ]
    }

/// Rows above and below the persons, each with its label and its cell for an item.
let private otherRows =
    let given (j: int) = [
        for row in cleanAnswers do
            if row[j] >= 0 then
                float row[j]
    ]

    Gen.zip
        (Gen.subListOf [
            "Respondent", (fun (j: int) -> $"What is {j} and {j + 3}?")
            "Points Possible", (fun _ -> "1.00")
            "Answer key", (fun j -> string "BADC".[j % 4])
        ])
        (Gen.subListOf [
            "Total", (fun j -> $"{List.sum (given j)}")
            "Overall average", (fun j -> $"%.2f{List.average (given j)}")
            "% correct", (fun j -> $"{round (100.0 * List.average (given j))}%%")
        ])

let private wide
    (cell: int -> string)
    (person: (int -> string) option)
    (name: (int -> string) option)
    (order: int list)
    =
    gen {
        let! above, below =
            if person.IsSome && name.IsSome then
                otherRows
            else
                Gen.constant ([], [])

        let! isGradebook = Gen.map ((&&) (person.IsSome && name.IsSome)) flag

        let row (label: string) (extra: string) (value: int -> string) = [
            if person.IsSome then
                label
            yield! List.map value order
            if isGradebook then
                extra
        ]

        let others = List.map (fun (label, value) -> row label "" value)

        let answers = [
            for i in persons -> row (defaultArg person string i) $"class {i % 3}" (Array.get cleanAnswers[i] >> cell)
        ]

        let kind =
            if above.IsEmpty && below.IsEmpty then
                "wide"
            else
                "wide with other rows"

        return table kind (Option.map (row "id" "group") name) (others above @ answers @ others below)
    }

let private long (cell: int -> string) (person: int -> string) (name: int -> string) =
    gen {
        let! header, isKnown =
            Gen.elements [
                Some [ "user_id"; "item_id"; "score"; "time" ], true
                Some [ "Student"; "Question"; "Correct" ], true
                Some [ "kind"; "aufgabe"; "punkt" ], false
                None, false
            ]

        let! columns =
            Gen.shuffle [| 0 .. (defaultArg (Option.map List.length header) 3) - 1 |]

        let! keepsMissing, isDeclared = Gen.two flag
        let! attempts = Gen.elements [ None; Some Attempts.First; Some Attempts.Last ]

        let pairs = [|
            for i in persons do
                for j in inOrder do
                    if keepsMissing || cleanAnswers[i][j] >= 0 then
                        i, j, cleanAnswers[i][j]
        |]

        let! rows =
            Gen.oneof [
                Gen.constant pairs
                Gen.shuffle pairs
                Gen.constant (Array.sortBy (fun (_, j, _) -> j) pairs)
            ]

        let again = [|
            for i, j, answer in rows[..30] do
                if answer >= 0 then
                    i, j, 1 - answer
        |]

        let all =
            match attempts with
            | None -> rows
            | Some Attempts.Last -> Array.append again rows
            | Some _ -> Array.append rows again

        let pick (cells: string list) = [ for column in columns -> cells[column] ]

        let layout =
            if isDeclared || not isKnown then
                ResponseLayout.Stacked
            else
                ResponseLayout.Wide

        return {
            table "long" (Option.map pick header) [
                for i, j, answer in all -> pick [ person i; name j; cell answer; $"{900 + 37 * i + j}" ]
            ] with
                Flags = _.WithLayout(layout).WithAttempts(defaultArg attempts Attempts.First)
        }
    }

let private strings (person: int -> string) = {
    table "strings" None [
        for i in persons -> [ person i; String [| for answer in cleanAnswers[i] -> ".01"[answer + 1] |] ]
    ] with
        Flags = _.WithLayout(ResponseLayout.Strings)
}

/// A column that holds nothing wanted: its name, whether it is a fair rival for a role, and its cell in a row.
type private Distractor = string * bool * (int -> string)

let private coin (salt: int) (row: int) =
    (row * row / (3 + salt) + row / (5 + salt)) % 2

let private inLogs: Distractor list = [
    "id", false, (+) 1 >> string
    "Answer", false, (fun row -> string (coin 1 row = 1))
    "hint_used", false, coin 2 >> string
    "subject", false, (fun _ -> "maths")
    "max_score", false, (fun _ -> "1")
    "teacher_email", false, (fun row -> $"t{row % 2}@school.test")
    "previous_score", false, coin 3 >> string
    "response_time", false, (fun row -> string (2 + row * 7 % 40))
    "is_correct", true, coin 4 >> string
    "learner", true, (fun row -> $"u{row % 9}")
]

let private inLists: Distractor list = [
    "topic", false, (fun row -> [ "sums"; "ratios" ][row % 2])
    "is_anchor", false, coin 1 >> string
    "difficulty", false, (fun row -> string (2 + row % 3))
    "concept", true, (fun row -> [ "whole"; "part"; "rate" ][row % 3])
]

let private inGradebooks: Distractor list = [
    "Total points", false, (fun row -> string (2 + row % 9))
    "Score1", false, coin 1 >> string
    "female", false, coin 2 >> string
    "question", false, (fun row -> $"booklet {row % 3}")
    "response", false, coin 3 >> string
]

/// The table with some distracting columns, and whether they make it ambiguous.
let private distracted (saved: Table) : Gen<Table * bool> =
    gen {
        // Under unknown names, nothing could tell the real column from one that is plainly named for its role.
        let isUnknown = saved.Rows.Head |> List.contains "punkt"

        let! added =
            match saved.Kind with
            | _ when saved.Headers = 0 -> Gen.constant []
            | "long" when isUnknown -> Gen.subListOf inLogs[..4]
            | "long" -> Gen.subListOf inLogs
            | "lists"
            | "a row a skill" -> Gen.subListOf inLists
            | "wide" when saved.Rows.Head.Head = "id" -> Gen.subListOf inGradebooks
            | _ -> Gen.constant []

        let! count = Gen.elements [ 0; 1; 2; 4 ]
        let! shuffled = Gen.shuffle (Array.ofList added)
        let added = Array.truncate count shuffled
        let! places = Gen.arrayOfLength added.Length (Gen.choose (0, saved.Rows.Head.Length))

        let insert (rows: string list list) ((name, _, cell): Distractor, place: int) =
            rows
            |> List.mapi (fun at row -> List.insertAt place (if at = 0 then name else cell (at - 1)) row)

        return
            {
                saved with
                    Rows = Array.fold insert saved.Rows (Array.zip added places)
            },
            added
            |> Array.exists (fun (name, isRival, _) ->
                isRival || isUnknown || (name, saved.Kind) = ("is_anchor", "a row a skill"))
    }

let private save (dialect: Dialect) (asWorkbook: bool) (saved: Table) =
    if asWorkbook then
        workbook [ "Sheet1", (if dialect.Title then [ [ "Results" ]; [] ] else []) @ saved.Rows ]
    else
        write dialect saved.Headers saved.Rows

let forms: Gen<Form> =
    gen {
        let! name, label = namings
        let! dialect, qDialect = Gen.two dialect
        let! inWorkbook, qInWorkbook = Gen.two (Gen.elements [ true; false; false; false ])

        let! layout =
            Gen.elements [ "wide"; "wide"; "wide"; "bare"; "long"; "long"; "long"; "strings" ]

        let namesItems = layout = "wide" || layout = "long"

        let! qOrder =
            Gen.elements (
                if namesItems && label.IsSome then
                    [ inOrder; asText ]
                else
                    [ inOrder ]
            )

        let! q =
            Gen.oneof (
                matrix qDialect label qOrder
                :: [ for text in Option.toList label -> skillLists text qOrder ]
            )

        let! shuffled = Gen.shuffle (Array.ofList inOrder)

        let! order =
            Gen.elements [
                inOrder
                asText
                if label.IsSome then
                    List.ofArray shuffled
            ]

        let! person =
            Gen.elements [ numbered "s%02d"; numbered "%d"; (fun i -> $"Ann {char (65 + i)}. O'Neil") ]

        let! wideIds = optional person

        let! spelling =
            Gen.elements [ dialect.Spelling; dialect.Spelling; "0.00 / 1", "1.00 / 1" ]

        let cell = spell { dialect with Spelling = spelling }

        let! responses =
            match layout with
            | "wide" -> wide cell wideIds (Some name) order
            | "bare" -> wide cell wideIds None inOrder
            | "long" -> long cell person name
            | _ -> Gen.constant (strings person)

        let! (responses, isUnclear), (q, isQUnclear) =
            Gen.zip (distracted responses) (distracted q)

        let top (saved: Table) =
            String.concat "\n" [ for row in List.truncate 6 saved.Rows -> String.concat " ¦ " row ]

        return {
            // A spreadsheet would make numbers of the strings.
            Responses = save dialect (inWorkbook && layout <> "strings") responses
            Q = save qDialect qInWorkbook q
            Options = InputOptions.Default |> responses.Flags |> q.Flags
            Items =
                if q.Kind <> "matrix" && label.Value 0 = "1" then
                    inOrder
                else
                    qOrder
            Id =
                if layout = "wide" || layout = "bare" then
                    wideIds
                else
                    Some person
            HasOtherRows = responses.Kind = "wide with other rows"
            IsAmbiguous = isUnclear || isQUnclear
            Shown = $"%A{dialect}\n{top responses}\n%A{qDialect}\n{top q}\nWorkbooks: {inWorkbook}, {qInWorkbook}"
        }
    }
