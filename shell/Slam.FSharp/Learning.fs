namespace Slam.FSharp

open Slam.Core
open Slam.Shell

/// An entry of a learned or revised Q, by its names.
type NamedEntry = {
    /// Its row.
    Item: string
    /// Its column.
    Attribute: string
    /// Whether the item requires the attribute.
    Required: bool
    /// The chance that this is right, if the model and all other rows are.
    Certainty: float
}

/// Learning Q from the answers, and revising a given one. The population is chosen as by `slam fit`, unless the options name one.
[<RequireQualifiedAccess>]
module QLearning =
    /// Reads a response file that has no Q: every column without another role is an item.
    let readWith (options: ReadOptions) (responsesPath: string) : Result<Dataset, InputError> =
        resultOf (DatasetReader.ReadWithoutQ(responsesPath, ReadOptions.input options))

    /// Like `readWith` with the default options, for scripts: bad input raises InputException.
    let load (responsesPath: string) : Dataset =
        DatasetReader.ReadWithoutQ(responsesPath).Value

    let private analysed (plan: FitPlan) (data: Dataset) =
        let analysis = Analysis.ofDataWith plan data
        data.WithQ analysis.Fit.Model.Q, analysis

    /// The data under the Q that was learned from them, and their analysis. The items' model and monotonicity are the options'.
    let learn (request: QRequest) (options: IFitPlan) (data: Dataset) : Dataset * Analysis =
        let own = options.Plan.Options

        if request.Model <> ItemModel.Dina && request.Model <> own.Model then
            invalidArg (nameof request) "Give the items' model in the options."

        analysed (Fit.withLearnedQ (request.WithMonotonicity(FitPlan.order options.Plan)) options) data

    /// The data under their Q with the entries changed that the answers clearly contradict, and their analysis.
    let revise (options: IFitPlan) (data: Dataset) : Dataset * Analysis =
        analysed (Fit.withRevisedQ options) data

    /// How a fit's Q was learned or revised; None if it was given.
    let result (fit: Fit) : LearnedQ option = Reported.toOption fit.LearnedQ

    let private named (fit: Fit) (entry: QEntry) = {
        Item = fit.Model.Q.ItemNames[entry.Item]
        Attribute = fit.Model.Q.AttributeNames[entry.Attribute]
        Required = fit.Model.Q.Rows[entry.Item].Has entry.Attribute
        Certainty = fit.LearnedQ.Value.Certainty[entry.Item][entry.Attribute]
    }

    /// The entries that a revision changed, as they now are, each with its evidence.
    let changes (fit: Fit) : (NamedEntry * float) list = [
        for learned in Option.toList (result fit) do
            for change in learned.Changes -> named fit change.Entry, change.Evidence
    ]

    /// The entries whose certainty is below 0.95, the least sure first.
    let unsure (fit: Fit) : NamedEntry list = [
        for learned in Option.toList (result fit) do
            yield! Seq.map (named fit) (learned.UnsureEntries())
    ]

    /// The entries that no data could settle, among the patterns that occur.
    let free (fit: Fit) : NamedEntry list = [
        for learned in Option.toList (result fit) do
            for item, row in Seq.indexed learned.Free do
                for attribute in row.Attributes -> named fit (QEntry(item, attribute))
    ]

    /// One step of the search from a state of `NetworkEstimator`: a few iterations, then the best row for every item.
    let step (state: NetworkState) : NetworkState = QSearch.Step state
