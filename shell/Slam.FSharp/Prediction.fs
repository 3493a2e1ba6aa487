namespace Slam.FSharp

open Slam.Core
open Slam.Shell

/// The chance of a right answer, from a person's other answers. A function without `With` runs on all processors.
[<RequireQualifiedAccess>]
module Prediction =
    /// Reads rows of person, item and, if known, response. Every item must be the fit's.
    let readPairs (path: string) (fit: Fit) : Result<PairFile, InputError> =
        resultOf (DatasetReader.ReadPairs(path, fit.Model.Q))

    /// Like `run`, run as given.
    let runWith (running: Running) (data: Dataset) (pairs: PairFile) (fit: Fit) : Predictions =
        Running.run running (fun map _ -> Predictions.Of(fit, data, pairs, map))

    /// What `slam predict` computes: a chance for each pair, and their quality where the responses are known.
    let run (data: Dataset) (pairs: PairFile) (fit: Fit) : Predictions = runWith Running.defaults data pairs fit

    /// Like `chances`, run as given.
    let chancesWith (running: Running) (data: Dataset) (pairs: (string * string) seq) (fit: Fit) : float list =
        let items = dict (fit.Model.Q.Steps.Names |> Seq.mapi (fun item name -> name, item))

        let row (id: string, name: string) =
            match items.TryGetValue name with
            | true, item -> PairRow(id, item, name, Responses.Missing)
            | _ -> invalidArg (nameof pairs) $"The fit has no item '{name}'."

        let asked = PairFile(ValueList.From(Seq.map row pairs), ValueList.From [])
        let result = runWith running data asked fit
        let isStranger (warning: Warning) = warning.Code = "unknown-persons"
        Seq.iter running.Warn (Seq.filter isStranger result.Warnings)
        List.ofSeq result.Probabilities

    /// A chance for each id and item name. A person who is not in the data gets the population's chance, and is
    /// reported as `Running.withWarnings` says. With partial credit it is the chance of the highest score.
    let chances (data: Dataset) (pairs: (string * string) seq) (fit: Fit) : float list =
        chancesWith Running.defaults data pairs fit

    /// Like `unanswered`, run as given.
    let unansweredWith (running: Running) (data: Dataset) (id: string) (fit: Fit) : (string * float) list =
        let person = Seq.tryFindIndex ((=) id) data.Ids

        let isOpen item row =
            data.Responses.Answer(row, data.Q.Steps.RowsOf(item)[0]) = Responses.Missing

        let names = [
            for item, name in Seq.indexed data.Q.Steps.Names do
                if Option.forall (isOpen item) person then
                    name
        ]

        List.zip names (chancesWith running data [ for name in names -> id, name ] fit)

    /// The items that a person has not answered, in Q's order, each with its value of `chances`.
    let unanswered (data: Dataset) (id: string) (fit: Fit) : (string * float) list =
        unansweredWith Running.defaults data id fit

    /// The AUC, log-loss and calibration of chances, each with whether the answer was right.
    let quality (outcomes: (float * bool) seq) : PredictionQuality =
        let chances, right = Array.unzip (Array.ofSeq outcomes)
        PredictionQuality.Of(chances, right)

    /// Like `crossValidate`, run as given.
    let crossValidateWith (running: Running) (folds: int) (data: Dataset) (fit: Fit) : CrossValidation =
        if data.Q <> fit.Model.Q then
            invalidArg (nameof data) "The data must have the fit's Q."

        Running.run running (fun map progress -> CrossValidation.Run(data.Responses, fit, folds, map, progress))

    /// The fit beside the other populations and one ability, on the fitted answers held out in this many folds.
    let crossValidate (folds: int) (data: Dataset) (fit: Fit) : CrossValidation =
        crossValidateWith Running.defaults folds data fit
