namespace Slam.FSharp

open MathNet.Numerics.LinearAlgebra
open Slam.Core
open Slam.Shell

/// What follows from a fit. A function without `With` runs on all processors.
[<RequireQualifiedAccess>]
module Inference =
    let private checkedResponses (data: Dataset) (fit: Fit) =
        if data.Q.ItemNames <> fit.Model.Q.ItemNames then
            invalidArg (nameof data) "The data must have the fit's items, in the same order."

        data.Responses

    /// Like `classify`, run as given.
    let classifyWith (running: Running) (data: Dataset) (fit: Fit) : PersonClassification list =
        Running.run running (fun map _ -> Classifier.FromFit(fit).Classify(checkedResponses data fit, map).Persons)
        |> List.ofSeq

    /// Each person's most probable pattern. The persons may be new ones.
    let classify (data: Dataset) (fit: Fit) : PersonClassification list = classifyWith Running.defaults data fit

    /// Like `mastery`, run as given.
    let masteryWith (running: Running) (data: Dataset) (fit: Fit) : Matrix<float> =
        CreateMatrix.DenseOfRowArrays [| for person in classifyWith running data fit -> person.Mastery.ToArray() |]

    /// The probability of mastery, with a row for each person and a column for each attribute.
    let mastery (data: Dataset) (fit: Fit) : Matrix<float> = masteryWith Running.defaults data fit

    /// Like `personFit`, run as given.
    let personFitWith (running: Running) (seed: int64) (data: Dataset) (fit: Fit) : float option list =
        Running.run running (fun map _ -> PersonFit.Of(fit, checkedResponses data fit, seed, map))
        |> Seq.map Reported.toOption
        |> List.ofSeq

    /// Each person's p-value, which is small where the answers are unlike any pattern's. None without answers.
    let personFit (data: Dataset) (fit: Fit) : float option list =
        personFitWith Running.defaults 1L data fit

    /// Like `feedback`, run as given.
    let feedbackWith (running: Running) (data: Dataset) (fit: Fit) : Feedback list =
        Running.run running (fun map _ -> Feedback.Of(fit, checkedResponses data fit, map))
        |> List.ofSeq

    /// For each person, each skill as mastered, not yet or undecided, and what to learn next.
    let feedback (data: Dataset) (fit: Fit) : Feedback list = feedbackWith Running.defaults data fit

    /// Writes a printable page for each person, as `slam score --reports` does.
    let savePages (folder: string) (data: Dataset) (fit: Fit) : unit = PersonPages.Save(fit, data, folder)

    /// Like `diagnose`, run as given.
    let diagnoseWith (running: Running) (data: Dataset) (fit: Fit) : Diagnosis =
        Running.run running (fun map progress -> Diagnosis.Of(fit, checkedResponses data fit, map, progress))

    /// Standard errors, model and item fit, classification accuracy and Q validation, on the data that were fitted.
    let diagnose (data: Dataset) (fit: Fit) : Diagnosis = diagnoseWith Running.defaults data fit

    /// Like `simplestModels`, run as given.
    let simplestModelsWith (running: Running) (data: Dataset) (fit: Fit) : Fit =
        Running.run running (fun map progress ->
            ItemModelSelection.Simplify(fit, checkedResponses data fit, null, map, progress))

    /// The fit again, with the simplest adequate model for each of its GDINA items: what `--model auto` does.
    let simplestModels (data: Dataset) (fit: Fit) : Fit =
        simplestModelsWith Running.defaults data fit

    /// Like `bootstrap`, run as given.
    let bootstrapWith (running: Running) (resamples: int) (data: Dataset) (fit: Fit) : Bootstrap =
        Running.run running (fun map progress ->
            Bootstrap.Run(checkedResponses data fit, fit, resamples, map, progress))

    /// How often each pattern and prerequisite is selected in this many resamples of the data that were fitted.
    let bootstrap (resamples: int) (data: Dataset) (fit: Fit) : Bootstrap =
        bootstrapWith Running.defaults resamples data fit

    /// Information criteria and likelihood-ratio tests for fits of the same responses.
    let compare (fits: Fit seq) : Comparison = Comparison.Of fits

    /// Like `bootstrapTests`, run as given.
    let bootstrapTestsWith (running: Running) (resamples: int) (data: Dataset) (comparison: Comparison) : Comparison =
        Running.run running (fun map progress ->
            comparison.WithBootstrap(checkedResponses data comparison.Fits[0], resamples, map, progress))

    /// The comparison with p-values from this many simulated data sets, where the chi-square does not hold.
    let bootstrapTests (resamples: int) (data: Dataset) (comparison: Comparison) : Comparison =
        bootstrapTestsWith Running.defaults resamples data comparison
