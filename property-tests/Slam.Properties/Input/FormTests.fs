module Slam.Properties.FormTests

open System.IO
open Expecto
open FsCheck
open FsCheck.FSharp
open Slam.Core
open Slam.Shell
open Slam.Properties.Dialects
open Slam.Properties.Forms

let private fit (q: QMatrix) (responses: Responses) =
    PatternSelection.Fit(
        responses,
        MeasurementModel.From(q, ItemModel.Dina),
        FitSettings(Method = SelectionMethod.Threshold)
    )

let private clean =
    lazy (fit (QMatrix.FromRows cleanQ) (Responses.FromRows cleanAnswers))

let private read (form: Form) =
    withFiles form.Responses form.Q (fun first second -> DatasetReader.Read(first, second, form.Options))

let private givesCleanFit (form: Form) (data: Dataset) =
    let expected =
        cleanAnswers
        |> Array.mapi (fun i row -> defaultArg form.Id ((+) 1 >> string) i, [| for j in form.Items -> row[j] |])

    Expect.equal data.Q.Rows (QMatrix.FromRows [ for j in form.Items -> cleanQ[j] ]).Rows "Q"
    Expect.equal (Array.zip (Array.ofSeq data.Ids) (rowsOf data) |> Array.sort) (Array.sort expected) "persons"

    Expect.isTrue
        (not form.HasOtherRows
         || data.Warnings |> Seq.exists (fun warning -> warning.Code = "ignored-rows"))
        "a note of the rows left aside"

    let found = fit data.Q data.Responses

    found.Model.Patterns = clean.Value.Model.Patterns
    && near 1e-6 clean.Value.LogLikelihood found.LogLikelihood

/// The options' marks, the right option of each item, and the key's place among the persons.
let private keys: Gen<string[] * int[] * int> =
    gen {
        let! marks =
            Gen.elements [
                [| "A"; "B"; "C"; "D" |]
                [| "1"; "2"; "3"; "4"; "5" |]
                [| "0"; "1" |]
                [| "true"; "false" |]
                [| "a third"; "1/2"; "0.75" |]
            ]

        let! key = Gen.arrayOfLength 12 (Gen.choose (0, marks.Length - 1))
        let! place = Gen.choose (0, 24)
        return marks, key, place
    }

[<Tests>]
let tests =
    testList "input forms" [
        law
            "any combination of forms and distracting columns gives the clean fit, or if ambiguous a refusal"
            600
            (Arb.fromGen forms)
            (fun form ->
                let result = read form
                (form.IsAmbiguous && not result.IsSuccess) || givesCleanFit form result.Value)

        law
            "the plain form reads back as the same data"
            60
            (Arb.fromGen (forms |> Gen.filter (_.IsAmbiguous >> not)))
            (fun form ->
                let data = (read form).Value
                let folder = Directory.CreateTempSubdirectory "slam-test-"

                try
                    DatasetFiles.Save(data, folder.FullName)

                    let again =
                        DatasetReader
                            .Read(Path.Join(folder.FullName, "responses.csv"), Path.Join(folder.FullName, "q.csv"))
                            .Value

                    (again.Responses, again.Q.Rows, again.Q.ItemNames) =
                        (data.Responses, data.Q.Rows, data.Q.ItemNames)
                    && Seq.forall2 (=) again.Ids data.Ids
                finally
                    folder.Delete true)

        law
            "options and their key give the answers from which they were made"
            100
            (Arb.fromGen keys)
            (fun (marks, key, place) ->
                let option (i: int) (j: int) =
                    match cleanAnswers[i][j] with
                    | -1 -> ""
                    | right -> marks[(key[j] + (1 - right) * (1 + i % (marks.Length - 1))) % marks.Length]

                let rows =
                    List.init 24 (fun i -> Array.append [| $"s{i}" |] (Array.init 12 (option i)))

                let header = Array.append [| "id" |] (Array.init 12 (fun j -> $"Item{j + 1}"))

                let all =
                    header
                    :: List.insertAt place (Array.append [| "Key" |] (Array.map (Array.get marks) key)) rows

                rowsOf (DatasetReader.ReadRows(all, QMatrix.FromRows cleanQ, InputOptions(Key = "Key")).Value) =
                    cleanAnswers)
    ]
