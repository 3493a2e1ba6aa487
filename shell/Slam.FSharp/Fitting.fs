namespace Slam.FSharp

open System.Threading
open Slam.Core
open Slam.Shell

/// One group of attributes is a direct prerequisite of another.
type NamedEdge = {
    /// The attributes that come first.
    Before: string list
    /// The attributes that need them.
    After: string list
    /// Whether Q alone forces this order, whatever the data.
    ImpliedByQ: bool
}

/// A hierarchy with the attributes' names in place of indices.
type NamedHierarchy = {
    /// Attributes that are mastered together or not at all; prerequisites come first.
    Groups: string list list
    /// The transitive reduction of the order among the groups.
    Edges: NamedEdge list
}

/// An order that a fit shows between two attributes, and what the data say about it.
type NamedPrerequisite = {
    /// The attribute that comes first.
    First: string
    /// The attribute that needs it.
    Then: string
    /// The estimated share of all persons who have the second without the first.
    Exceptions: float
    /// Whether the data support the order.
    Status: PrerequisiteStatus
}

module internal Naming =
    let hierarchy (name: int -> string) (hierarchy: Hierarchy) =
        let groups = [
            for group in hierarchy.Groups -> [ for attribute in group -> name attribute ]
        ]

        {
            Groups = groups
            Edges = [
                for edge in hierarchy.Edges ->
                    {
                        Before = groups[edge.From]
                        After = groups[edge.To]
                        ImpliedByQ = edge.ImpliedByQ
                    }
            ]
        }

/// Selecting patterns, and reading the result.
[<RequireQualifiedAccess>]
module Fit =
    /// The options with these threads, cancellation and progress in place of their own.
    let withRunning (running: Running) (options: IFitPlan) : FitPlan = { options.Plan with Running = running }

    /// The options on this many threads; 0 means one for each processor.
    let withThreads (threads: int) (options: IFitPlan) : FitPlan =
        withRunning (Running.withThreads threads options.Plan.Running) options

    /// The options with a token that ends the fit with OperationCanceledException.
    let withCancellation (cancellation: CancellationToken) (options: IFitPlan) : FitPlan =
        withRunning (Running.withCancellation cancellation options.Plan.Running) options

    /// The options with a function that is told how far the fit has come.
    let withProgress (progress: FitProgress -> unit) (options: IFitPlan) : FitPlan =
        withRunning (Running.withProgress progress options.Plan.Running) options

    /// The options with this population, and with the prerequisites tested. `PopulationKind.Auto` chooses as `slam fit` does.
    let withPopulation (population: PopulationKind) (options: IFitPlan) : FitPlan = {
        options.Plan with
            Population = Some population
    }

    /// The options with a network whose items also depend on the general ability.
    let withGeneralAbility (options: IFitPlan) : FitPlan = {
        withPopulation PopulationKind.Network options with
            GeneralAbility = true
    }

    /// The options with a network that learns no edges: it has those of `Hierarchy`, or none.
    let withFixedGraph (options: IFitPlan) : FitPlan = {
        withPopulation PopulationKind.Network options with
            LearnsEdges = false
    }

    /// The options with this multiple of the usual work for optional steps.
    let withEffort (effort: float) (options: IFitPlan) : FitPlan = { options.Plan with Effort = effort }

    /// The options without the challenges, as by `--challenge off`: no prerequisite is then supported, and no mastery settled.
    let withoutChallenges (options: IFitPlan) : FitPlan = {
        options.Plan with
            RunsChallenges = false
    }

    /// The options with this order among each item's probabilities, whatever the route.
    let withMonotonicity (order: Monotonicity) (options: IFitPlan) : FitPlan = { options.Plan with Order = Some order }

    /// The options with persons scored as if the estimates were the truth, as by `--plug-in`.
    let withPlugIn (options: IFitPlan) : FitPlan = { options.Plan with PlugIn = true }

    /// The options with a class of persons whose answers do not depend on their attributes, as by `--careless`.
    let withCareless (options: IFitPlan) : FitPlan = {
        withPopulation (defaultArg options.Plan.Population PopulationKind.Auto) options with
            Careless = true
    }

    /// The options of knowledge tracing, as by `--over-time`. The data must have a log, as from `Tracing.load`.
    let overTime (options: IFitPlan) : FitPlan = {
        withPopulation (defaultArg options.Plan.Population PopulationKind.Auto) options with
            OverTime = true
    }

    /// The options with an earlier fit to go on from, as by `--start`. Under the default `Model` its items keep their own.
    let withStart (start: Fit) (options: IFitPlan) : FitPlan = {
        withPopulation (defaultArg options.Plan.Population PopulationKind.Auto) options with
            Start = Some start
    }

    /// The options with the start's items held at their parameters, as by `--hold-items`.
    let withHeldItems (options: IFitPlan) : FitPlan = { options.Plan with HoldItems = true }

    /// The names of the items that kept the parameters of an earlier fit.
    let heldItems (fit: Fit) : string list = [ for row in fit.HeldItems -> fit.Model.Q.ItemNames[row] ]

    let private further add (options: IFitPlan) = {
        options.Plan with
            Further = options.Plan.Further @ [ add ]
    }

    /// The options with a Q that is learned from the answers, as by `--attributes`.
    let withLearnedQ (q: QRequest) (options: IFitPlan) : FitPlan =
        further (fun _ _ request -> request.WithLearnedQ q) options

    /// The options with the data's Q revised, as by `--revise-q`.
    let withRevisedQ (options: IFitPlan) : FitPlan =
        further (fun _ _ request -> request.WithRevisedQ()) options

    /// The options with the simplest adequate model for each item that `ItemModels` does not name, as by `--model auto`.
    let withAutoModels (options: IFitPlan) : FitPlan =
        let rows (q: QMatrix) (own: FitOptions) =
            Seq.except (Seq.collect (fst >> FitOptions.rowsNamed q) own.ItemModels) [ 0 .. q.ItemCount - 1 ]

        further (fun q own request -> request.WithAutoModels(rows q own)) options

    /// The options with a bootstrap of this many resamples.
    let withBootstrap (resamples: int) (options: IFitPlan) : FitPlan =
        further (fun _ _ request -> request.WithBootstrap resamples) options

    /// The options with a comparison on answers held out in this many folds.
    let withCrossValidation (folds: int) (options: IFitPlan) : FitPlan =
        further (fun _ _ request -> request.WithCrossValidation folds) options

    /// Like `run`, for options that the `with…` functions may have added to.
    let runWith (options: IFitPlan) (data: Dataset) : Fit =
        if not options.Plan.Further.IsEmpty then
            invalidArg (nameof options) "Options that find Q, choose models or resample need Analysis.ofDataWith."

        let test = FitPlan.measurement data.Q options
        let settings = FitPlan.settings data.Q options

        Running.run options.Plan.Running (fun map progress ->
            match options.Plan.Population with
            | Some _ -> PopulationSelection.Fit(data.Responses, test, settings, map, progress)
            | None -> PatternSelection.Fit(data.Responses, test, settings, map, progress))

    /// Selects a list of patterns, as in the paper. `Analysis.ofData` chooses the population as the tool does.
    let run (options: FitOptions) (data: Dataset) : Fit = runWith options data

    /// The selected patterns with their shares of all persons, the most common first. Of a network, only its commonest.
    let patterns (fit: Fit) : (AttributePattern * float) list =
        let listed = fit.Network.Match(_.ListedShare, (fun _ -> 1.0))

        Seq.zip fit.Model.Patterns (Seq.map ((*) listed) fit.Model.Proportions)
        |> Seq.sortByDescending snd
        |> List.ofSeq

    /// Each attribute with the share of persons who master it, and the range that the test leaves open.
    let mastery (fit: Fit) : (string * AttributeMastery) list =
        List.ofSeq (Seq.zip fit.Model.Q.AttributeNames (fit.Mastery()))

    /// Each attribute's share with its standard error, and whether it survived the challenges.
    let masteryFindings (fit: Fit) : (string * MasteryFinding) list =
        List.ofSeq (Seq.zip fit.Model.Q.AttributeNames (fit.MasteryFindings()))

    /// The rival explanations that the fit was held against.
    let challenges (fit: Fit) : Challenge list = List.ofSeq fit.Challenges

    /// The orders that the fit shows and that are not supported, each with the reason.
    let unsupported (fit: Fit) : (string * string * string) list = [
        let names = fit.Model.Q.AttributeNames

        for order in Reported.toOption fit.Prerequisites |> Option.toList |> Seq.concat do
            if order.Status <> PrerequisiteStatus.Supported then
                names[order.Before], names[order.After], order.Reason
    ]

    /// The whole model, if the population is a network.
    let network (fit: Fit) : NetworkModel option =
        Reported.toOption fit.Network |> Option.map _.Model

    /// The tested orders, the supported ones first; or why there was no test.
    let prerequisites (fit: Fit) : Result<NamedPrerequisite list, string> =
        let names = fit.Model.Q.AttributeNames

        let named (order: PrerequisiteFinding) = {
            First = names[order.Before]
            Then = names[order.After]
            Exceptions = order.Exceptions
            Status = order.Status
        }

        Reported.toResult fit.Prerequisites |> Result.map (List.ofSeq >> List.map named)

    /// The attributes that a pattern lacks, and whose supported or assumed prerequisites it has.
    let readyToLearn (pattern: AttributePattern) (fit: Fit) : string list = [
        for attribute in fit.ReadyToLearn pattern -> fit.Model.Q.AttributeNames[attribute]
    ]

    let private named (fit: Fit) =
        Naming.hierarchy (fun attribute -> fit.Model.Q.AttributeNames[attribute])

    /// The paper's reading of the listed patterns. See also `prerequisites`.
    let hierarchy (fit: Fit) : NamedHierarchy = named fit fit.Hierarchy

    /// The prerequisites at a point of the fit's path.
    let hierarchyAt (point: PathPoint) (fit: Fit) : NamedHierarchy = named fit (fit.HierarchyAt point)

/// A fit with its warnings, verdict and input hash: what `slam fit` computes and saves.
[<RequireQualifiedAccess>]
module Analysis =
    /// Like `ofData`, for `FitOptions` and whatever the `Fit.with…` functions have added to them.
    let ofDataWith (options: IFitPlan) (data: Dataset) : Analysis =
        Running.run options.Plan.Running (fun map progress ->
            Analysis.Of(data, FitPlan.request data.Q options, map, progress))

    /// Exactly what `slam fit` computes without flags.
    let ofData (data: Dataset) : Analysis = ofDataWith FitOptions.defaults data

    /// Like `run`. With a population, or an option that only an analysis has, it is `ofDataWith`.
    let runWith (options: IFitPlan) (data: Dataset) : Analysis =
        if options.Plan.Population.IsSome || not options.Plan.Further.IsEmpty then
            ofDataWith options data
        else
            Running.run options.Plan.Running (fun map progress ->
                Analysis.Run(data, FitPlan.measurement data.Q options, FitPlan.settings data.Q options, map, progress))

    /// Fits a list of patterns, as in the paper. `ofData` chooses the population as the tool does.
    let run (options: FitOptions) (data: Dataset) : Analysis = runWith options data

    /// The analysis with the simplest adequate model for each of its GDINA items: what `--model auto` does.
    let withSimplestModels (data: Dataset) (analysis: Analysis) : Analysis = analysis.WithSimplestModels data

    /// The analysis with the items of this Q that it lacks, which nobody has answered yet: what `slam add` does.
    let withNewItems (q: QMatrix) (analysis: Analysis) : Analysis = analysis.WithNewItems q

    /// Like `withBootstrap`, run as given.
    let bootstrapWith (running: Running) (resamples: int) (data: Dataset) (analysis: Analysis) : Analysis =
        Running.run running (fun map progress -> analysis.WithBootstrap(data, resamples, map, progress))

    /// The analysis with how often each pattern and prerequisite is selected in this many resamples.
    let withBootstrap (resamples: int) (data: Dataset) (analysis: Analysis) : Analysis =
        bootstrapWith Running.defaults resamples data analysis

    /// Like `withCrossValidation`, run as given.
    let crossValidateWith (running: Running) (folds: int) (data: Dataset) (analysis: Analysis) : Analysis =
        Running.run running (fun map progress -> analysis.WithCrossValidation(data, folds, map, progress))

    /// The analysis with how well it and its rivals predict the answers, held out in this many folds.
    let withCrossValidation (folds: int) (data: Dataset) (analysis: Analysis) : Analysis =
        crossValidateWith Running.defaults folds data analysis

    /// Like `save`, run as given. A cancelled save leaves earlier results as they were.
    let saveWith (running: Running) (folder: string) (data: Dataset) (analysis: Analysis) : unit =
        use output =
            OutputFolder.Open(folder, AnalysisFiles.FileNames, [], running.Cancellation)

        Running.run running (fun map _ -> AnalysisFiles.Write(analysis, data, output, map))

    /// Writes what `slam fit --out` writes, report.html included.
    let save (folder: string) (data: Dataset) (analysis: Analysis) : unit =
        AnalysisFiles.Save(analysis, data, folder)

    /// Reads a fit.json.
    let read (path: string) : Result<Analysis, InputError> = resultOf (FitFile.Read path)
