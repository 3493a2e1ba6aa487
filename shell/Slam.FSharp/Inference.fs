namespace Slam.FSharp

open MathNet.Numerics.LinearAlgebra
open Slam.Core
open Slam.Shell

/// Statistics that the data may not give.
[<RequireQualifiedAccess>]
module Reported =
    /// The value, or the reason why there is none.
    let toResult (reported: Reported<'T>) : Result<'T, string> =
        if reported.IsAvailable then
            Ok reported.Value
        else
            Error reported.Reason

    /// The value, if there is one.
    let toOption (reported: Reported<'T>) : 'T option = Result.toOption (toResult reported)

/// What follows from a fit. Everything runs on all processors.
[<RequireQualifiedAccess>]
module Inference =
    let private checkedResponses (data: Dataset) (fit: Fit) =
        if data.Q.ItemNames <> fit.Model.Q.ItemNames then
            invalidArg (nameof data) "The data must have the fit's items, in the same order."

        data.Responses

    /// Each person's most probable pattern. The persons may be new ones.
    let classify (data: Dataset) (fit: Fit) : PersonClassification list =
        onThreads None (fun map -> Classifier.From(fit.Model).Classify(checkedResponses data fit, map).Persons)
        |> List.ofSeq

    /// The probability of mastery, with a row for each person and a column for each attribute.
    let mastery (data: Dataset) (fit: Fit) : Matrix<float> =
        CreateMatrix.DenseOfRowArrays [| for person in classify data fit -> person.Mastery.ToArray() |]

    /// Standard errors, model and item fit, classification accuracy and Q validation, on the data that were fitted.
    let diagnose (data: Dataset) (fit: Fit) : Diagnosis =
        onThreads None (fun map -> Diagnosis.Of(fit, checkedResponses data fit, map))

    /// How often each pattern and prerequisite is selected in this many resamples of the data that were fitted.
    let bootstrap (resamples: int) (data: Dataset) (fit: Fit) : Bootstrap =
        onThreads None (fun map -> Bootstrap.Run(checkedResponses data fit, fit, resamples, map))

    /// Information criteria and likelihood-ratio tests for fits of the same responses.
    let compare (fits: Fit seq) : Comparison = Comparison.Of fits
