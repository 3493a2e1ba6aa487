namespace Slam.FSharp

open MathNet.Numerics.LinearAlgebra
open Slam.Core
open Slam.Shell

[<AutoOpen>]
module internal Conversions =
    let rowsOf (table: int[,]) =
        Seq.init (Array2D.length1 table) (fun row -> table[row + Array2D.base1 table, *])

    let matrixOf (table: int[,]) =
        CreateMatrix.DenseOfArray(Array2D.map float table)

    /// NaN becomes a missing answer. Nothing is rounded, because 0.5 is a mistake and not a 0.
    let codesOf (matrix: Matrix<float>) =
        matrix.ToArray()
        |> Array2D.mapi (fun row column value ->
            if value = 0.0 || value = 1.0 then
                int value
            elif System.Double.IsNaN value then
                Responses.Missing
            else
                invalidArg (nameof matrix) $"The entry at row {row}, column {column} is {value}; it must be 0 or 1.")

    let resultOf (result: ReadResult<'T>) =
        if result.IsSuccess then
            Ok result.Value
        else
            Error result.Error

    let indexIn (names: ValueList<string>) (argument: string) (name: string) =
        match names.IndexOf name with
        | -1 -> invalidArg argument $"'{name}' is not one of {names}."
        | index -> index

    let prerequisitesOf (names: ValueList<string>) (pairs: (string * string) list) =
        let index = indexIn names "Hierarchy"
        ValueList.From [ for before, after in pairs -> Prerequisite(index before, index after) ]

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

/// Lists of attribute patterns. In a table, a row is a pattern and a column is an attribute.
[<RequireQualifiedAccess>]
module Patterns =
    /// The patterns with these bit strings, such as "011". The first character is the first attribute.
    let parse (bits: string seq) : AttributePattern list =
        bits |> Seq.map AttributePattern.Parse |> List.ofSeq

    /// The patterns with these rows of zeros and ones.
    let ofArray2D (table: int[,]) : AttributePattern list =
        rowsOf table |> Seq.map AttributePattern.FromBits |> List.ofSeq

    /// The patterns with these rows of zeros and ones.
    let ofMatrix (matrix: Matrix<float>) : AttributePattern list = ofArray2D (codesOf matrix)

    /// The zeros and ones.
    let toArray2D (patterns: AttributePattern seq) : int[,] =
        patterns |> Seq.map _.ToArray() |> array2D

    /// The zeros and ones.
    let toMatrix (patterns: AttributePattern seq) : Matrix<float> = matrixOf (toArray2D patterns)

    /// The names of a pattern's attributes.
    let names (q: QMatrix) (pattern: AttributePattern) : string list = [
        for attribute in pattern.Attributes -> q.AttributeNames[attribute]
    ]

/// Q-matrices. A row is an item and a column is an attribute.
[<RequireQualifiedAccess>]
module Q =
    /// The matrix whose rows are these bit strings.
    let parse (rows: string seq) : QMatrix =
        QMatrix.FromPatterns(Patterns.parse rows)

    /// The matrix with these zeros and ones.
    let ofArray2D (table: int[,]) : QMatrix = QMatrix.FromRows(rowsOf table)

    /// The matrix with these zeros and ones.
    let ofMatrix (matrix: Matrix<float>) : QMatrix = ofArray2D (codesOf matrix)

    /// Reads a file in any form that the tool reads.
    let read (path: string) : Result<QMatrix, InputError> =
        DatasetReader.ReadQ path |> resultOf |> Result.map _.Q

    /// The zeros and ones.
    let toArray2D (q: QMatrix) : int[,] = Patterns.toArray2D q.Rows

    /// The zeros and ones.
    let toMatrix (q: QMatrix) : Matrix<float> = Patterns.toMatrix q.Rows

    /// The matrix with these attribute names.
    let withAttributes (names: string seq) (q: QMatrix) : QMatrix = q.WithAttributeNames names

    /// The matrix with these item names.
    let withItems (names: string seq) (q: QMatrix) : QMatrix = q.WithItemNames names

    /// The matrix with its rows as the steps of partial-credit items. Give each row's item.
    let asSteps (items: string seq) (q: QMatrix) : QMatrix = q.AsSteps items

    /// The partial-credit matrix in which every step has its item's row. Give each item's highest score.
    let withSteps (counts: int seq) (q: QMatrix) : QMatrix = q.WithSteps counts

    /// The test in which every item follows this model.
    let under (model: ItemModel) (q: QMatrix) : MeasurementModel = MeasurementModel.From(q, model)

    /// One pattern of each class that DINA items tell apart: the unions of q-vectors.
    let classes (q: QMatrix) : AttributePattern list =
        List.ofSeq (EquivalenceClasses.Representatives q)

/// The constraint matrix Γ. A row is an item and a column is a pattern.
[<RequireQualifiedAccess>]
module Gamma =
    /// Which of these patterns are capable of which of the test's items.
    let create (test: MeasurementModel) (patterns: AttributePattern seq) : GammaMatrix = test.Gamma patterns

    /// The zeros and ones.
    let toArray2D (gamma: GammaMatrix) : int[,] =
        Array2D.init gamma.Q.ItemCount gamma.Patterns.Count (fun item pattern ->
            if gamma.IsCapable(item, pattern) then 1 else 0)

    /// The zeros and ones.
    let toMatrix (gamma: GammaMatrix) : Matrix<float> = matrixOf (toArray2D gamma)

/// Answers. A row is a person and a column is an item.
[<RequireQualifiedAccess>]
module Responses =
    /// The answers 0 and 1, with -1 for a missing one.
    let ofArray2D (table: int[,]) : Responses = Responses.FromRows(rowsOf table)

    /// The answers 0 and 1, with NaN for a missing one.
    let ofMatrix (matrix: Matrix<float>) : Responses = ofArray2D (codesOf matrix)

    /// Scores from 0 to each item's number of steps, with -1 for a missing one.
    let ofScores (q: QMatrix) (table: int[,]) : Responses = StepAnswers.FromScores(q, rowsOf table)

    /// Each person's score on each item, with -1 for a missing one.
    let toScores (q: QMatrix) (responses: Responses) : int[,] =
        Seq.init responses.PersonCount (fun person -> StepAnswers.Scores(q, responses, person))
        |> array2D

    /// A log of this many persons and items, from each answer's person, item and whether it was right.
    let ofAnswers (persons: int) (items: int) (answers: (int * int * bool) seq) : Responses =
        Responses.FromAnswers(
            persons,
            items,
            answers
            |> Seq.map (fun (person, item, right) -> GivenAnswer(person, item, right))
        )

    /// The answers 0 and 1, with -1 for a missing one.
    let toArray2D (responses: Responses) : int[,] =
        Seq.init responses.PersonCount responses.Row |> array2D

    /// The answers 0 and 1, with NaN for a missing one.
    let toMatrix (responses: Responses) : Matrix<float> =
        toArray2D responses
        |> Array2D.map (fun answer -> if answer = Responses.Missing then nan else float answer)
        |> CreateMatrix.DenseOfArray

    /// Whether a person answered an item right; None if the answer is missing.
    let answer (person: int) (item: int) (responses: Responses) : bool option =
        let code = responses.Answer(person, item)
        if code = Responses.Missing then None else Some(code = 1)

    /// The answers with one weight a person. Weight 2 equals a repeated row.
    let withWeights (weights: float seq) (responses: Responses) : Responses = responses.WithWeights weights

    /// The answers as a survey's, with its sampling weights, clusters and strata.
    let withDesign (design: SurveyDesign) (responses: Responses) : Responses = responses.WithDesign design

/// How the persons were sampled. Each part has one entry a person.
[<RequireQualifiedAccess>]
module Survey =
    /// A simple random sample, to add parts to.
    let simple: SurveyDesign = SurveyDesign.None

    /// The design with sampling weights, whose scale changes nothing.
    let withWeights (weights: float seq) (design: SurveyDesign) : SurveyDesign = design.WithWeights weights

    /// The design with clusters, such as schools. One label in two strata names two clusters.
    let withClusters (labels: 'Label seq) (design: SurveyDesign) : SurveyDesign = design.WithClusters labels

    /// The design with strata.
    let withStrata (labels: 'Label seq) (design: SurveyDesign) : SurveyDesign = design.WithStrata labels
