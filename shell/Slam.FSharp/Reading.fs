namespace Slam.FSharp

open Slam.Core
open Slam.Shell

/// How to read a response file.
type ReadOptions = {
    /// The column of person ids.
    Id: string option
    /// The column of weights.
    Weights: string option
    /// Codes that mean a missing answer, besides empty, NA, N/A, NaN and a full stop.
    Missing: string list
    /// Everything else: sheets, delimiters, long format, the columns of a survey design.
    Input: InputOptions
}

/// Ready-made options.
[<RequireQualifiedAccess>]
module ReadOptions =
    /// What the tool does without flags.
    let defaults: ReadOptions = {
        Id = None
        Weights = None
        Missing = []
        Input = InputOptions.Default
    }

    /// The options under which answers are scores 0, 1, 2 …, as with `--partial-credit`.
    let withPartialCredit (options: ReadOptions) : ReadOptions = {
        options with
            Input = options.Input.WithPartialCredit()
    }

    /// The options under which the answers are raw options, scored against a key as with `--key`.
    let withKey (key: string) (options: ReadOptions) : ReadOptions = {
        options with
            Input = options.Input.WithKey key
    }

    /// The options under which every attempt of a log is kept, as with `--over-time`.
    let overTime (options: ReadOptions) : ReadOptions = {
        options with
            Input = options.Input.WithOverTime()
    }

    /// The options under which a column puts a log's attempts in order, as with `--order`.
    let withOrder (column: string) (options: ReadOptions) : ReadOptions = {
        options with
            Input = options.Input.WithOrderColumn column
    }

    let internal input (options: ReadOptions) : InputOptions =
        options.Input
            .WithIdColumn(defaultArg options.Id options.Input.IdColumn)
            .WithWeightsColumn(defaultArg options.Weights options.Input.WeightsColumn)
            .WithMissingCodes(Seq.append options.Input.MissingCodes options.Missing)

/// Answers with their Q-matrix.
[<RequireQualifiedAccess>]
module Dataset =
    /// Reads a response file and a Q file. An error names the file, line, column and remedy.
    let readWith (options: ReadOptions) (responsesPath: string) (qPath: string) : Result<Dataset, InputError> =
        resultOf (DatasetReader.Read(responsesPath, qPath, ReadOptions.input options))

    /// Reads a response file and a Q file with the default options.
    let read (responsesPath: string) (qPath: string) : Result<Dataset, InputError> =
        readWith ReadOptions.defaults responsesPath qPath

    /// Like `read`, for scripts: bad input raises InputException.
    let load (responsesPath: string) (qPath: string) : Dataset =
        DatasetReader.Read(responsesPath, qPath).Value

    /// Reads a query's result, wide or long, as a file would be read. The reader is left open.
    let ofRecords (options: ReadOptions) (q: QMatrix) (records: System.Data.IDataReader) : Result<Dataset, InputError> =
        resultOf (DatasetReader.ReadRecords(records, q, ReadOptions.input options))

    /// Reads rows of cells as the lines of a file would be read.
    let ofRows (options: ReadOptions) (q: QMatrix) (rows: #seq<string> seq) : Result<Dataset, InputError> =
        resultOf (DatasetReader.ReadRows(Seq.map Array.ofSeq rows, q, ReadOptions.input options))

    /// A log, from each answer's person and item by name, and whether it was right. The first attempt counts.
    let ofAnswers (q: QMatrix) (answers: (string * string * bool) seq) : Result<Dataset, InputError> =
        answers
        |> Seq.map (fun (person, item, right) -> [ person; item; (if right then "1" else "0") ])
        |> Seq.append [ [ "person"; "item"; "score" ] ]
        |> ofRows
            {
                ReadOptions.defaults with
                    Input = InputOptions(Layout = ResponseLayout.Stacked)
            }
            q

    /// Writes responses.csv and q.csv in the plain form, as `slam read --out` does.
    let save (folder: string) (data: Dataset) : unit = DatasetFiles.Save(data, folder)

    /// Data that are already in memory.
    let create (q: QMatrix) (responses: Responses) : Dataset = Dataset.From(q, responses)
