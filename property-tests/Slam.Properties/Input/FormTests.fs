module Slam.Properties.FormTests

open Expecto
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

let private givesCleanFit (form: Form) =
    let data =
        withFiles form.Responses form.Q (fun first second -> DatasetReader.Read(first, second, form.Options).Value)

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

[<Tests>]
let tests =
    testList "input forms" [
        law "any combination of the accepted forms gives the clean fit" 400 (Arb.fromGen forms) givesCleanFit
    ]
