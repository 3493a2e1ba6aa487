module Slam.Properties.InputTests

open System.Text
open Expecto
open FsCheck
open FsCheck.FSharp
open Slam.Core
open Slam.Shell
open Slam.Properties.Dialects

/// Overwrites, inserts, deletes or cuts off, mostly near the top, where the layout is decided.
let private mutate (bytes: byte[]) : Gen<byte[]> =
    let once (bytes: byte[]) =
        gen {
            let! at =
                Gen.oneof [ Gen.choose (0, min 40 bytes.Length); Gen.choose (0, bytes.Length) ]

            let! text =
                Gen.elements (
                    [ for c in "\",;\t \n\r\0009-.#'x" -> [| byte c |] ]
                    @ [ [||]; [| 0xFFuy |]; "\n\n,,"B ]
                )

            let! dropped = Gen.elements [ 0; 1; 1; 7; bytes.Length ]
            return Array.concat [ bytes[.. at - 1]; text; bytes[at + dropped ..] ]
        }

    Gen.choose (0, 4)
    |> Gen.bind (fun count -> Seq.fold (fun all _ -> Gen.bind once all) (Gen.constant bytes) [ 1..count ])

let private options =
    let plain = InputOptions.Default

    Gen.elements [
        plain
        plain
        plain.WithWeightsColumn("2").WithIdColumn "1"
        plain.WithLayout ResponseLayout.Stacked
        plain.WithLayout(ResponseLayout.Stacked).WithIdColumn("1").WithItemColumn("2").WithResponseColumn "3"
        plain.WithLayout ResponseLayout.Strings
        plain.WithQTransposed(true).WithQBlanksAreZero(true).WithByPosition true
        plain.WithResponseTable(TableOptions(Header = HeaderRow.Yes)).WithQTable(TableOptions(Header = HeaderRow.No))
    ]

let private small =
    cases |> Gen.filter (fun case -> case.Q.Length < 20 && case.Answers.Length < 20)

let private mutated =
    gen {
        let! case = small
        let! responses = mutate (responseBytes case)
        let! q = Gen.oneof [ Gen.constant (qBytes case); mutate (qBytes case) ]
        let! options = options
        return QMatrix.FromRows case.Q, responses, q, options
    }

/// Short files of the pieces that tables are made of, which reach corners that damage to a good table does not.
let private scraps =
    let text =
        Gen.elements [
            "0"
            "1"
            "1"
            "0"
            "2"
            ","
            ","
            ","
            "\n"
            "\n"
            " "
            "\""
            "id"
            "Item1"
            "A1"
            "NA"
            "#"
            ";"
        ]
        |> Gen.listOf
        |> Gen.resize 24
        |> Gen.map (String.concat "" >> Encoding.UTF8.GetBytes)

    Gen.map3
        (fun responses q options -> QMatrix.FromRows [ [| 1; 0 |]; [| 0; 1 |] ], responses, q, options)
        text
        (Gen.oneof [ text; Gen.constant "1\n1"B ])
        options

let private isNamed (result: ReadResult<'T>) =
    result.IsSuccess
    || (result.Error.Message <> ""
        && result.Error.Remedy <> ""
        && result.Error.File <> "")

let private givesResultOrNamedError (known: QMatrix, responses: byte[], q: byte[], options: InputOptions) =
    withFiles responses q (fun first second ->
        isNamed (DatasetReader.Read(first, second, options))
        && isNamed (DatasetReader.ReadQ(first, options))
        && isNamed (DatasetReader.ReadPatterns(first, known))
        && isNamed (DatasetReader.ParseHierarchy(Encoding.UTF8.GetString q, known))
        && Seq.forall isNamed (DatasetReader.ReadBatches(first, known, options, 2)))

[<Tests>]
let tests =
    testList "input" [
        law "a table in any dialect reads back equal" 400 (Arb.fromGen cases) (fun case ->
            let data =
                withFiles (responseBytes case) (qBytes case) (fun first second ->
                    DatasetReader.Read(first, second).Value)

            let ids =
                List.init
                    case.Answers.Length
                    (if case.Dialect.First = Nothing then
                         (+) 1 >> string
                     else
                         personId)

            rowsOf data = case.Answers
            && data.Q.Rows = QMatrix.FromRows(case.Q).Rows
            && List.ofSeq data.Ids = ids)

        law "batches join up to the whole" 60 (Arb.fromGen (Gen.zip cases (Gen.choose (1, 100)))) (fun (case, size) ->
            withFiles (responseBytes case) (qBytes case) (fun first second ->
                let whole = DatasetReader.Read(first, second).Value

                let parts = [|
                    for part in DatasetReader.ReadBatches(first, whole.Q, InputOptions.Default, size) -> part.Value
                |]

                Array.collect rowsOf parts = case.Answers
                && [
                    for part in parts do
                        yield! part.Ids
                ]
                    =
                    List.ofSeq whole.Ids))

        law
            "one stray value is reported at its cell, wherever it stands"
            300
            (Arb.fromGen (Gen.zip cases (Gen.choose (0, 1 <<< 20))))
            (fun (case, place) ->
                let person, column = place % case.Answers.Length, place / 300 % case.Order.Length
                let answers = case.Answers |> Array.map (Array.map (max 0))
                answers[person][case.Order[column]] <- -1

                let stray = {
                    case with
                        Answers = answers
                        Dialect = { case.Dialect with Missing = "9" }
                }

                let result =
                    withFiles (responseBytes stray) (qBytes case) (fun first second ->
                        DatasetReader.Read(first, second))

                result.Error.Remedy.Contains "--missing 9"
                && result.Error.Column = column + (if case.Dialect.First = Nothing then 1 else 2))

        law
            "the hash of the responses ignores the order of the items, and nothing else"
            40
            (Arb.fromGen cases)
            (fun case ->
                let hash (rows: int[][]) =
                    Dataset.From(QMatrix.FromRows case.Q, Responses.FromRows rows).ResponsesHash

                let changed = Array.map Array.copy case.Answers
                (Array.last changed)[case.Order[0]] <- 1 - abs ((Array.last changed)[case.Order[0]])

                hash (Array.map Array.rev case.Answers) = hash case.Answers
                && hash changed <> hash case.Answers)

        law "mutated bytes give a result or a named error" 1000 (Arb.fromGen mutated) givesResultOrNamedError
        law "scraps of tables give a result or a named error" 1500 (Arb.fromGen scraps) givesResultOrNamedError
    ]
