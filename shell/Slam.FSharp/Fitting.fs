namespace Slam.FSharp

open Slam.Core
open Slam.Shell

/// Everything that decides a fit besides the data. Start from `FitOptions.defaults`.
type FitOptions = {
    /// The model of every item that `ItemModels` does not name.
    Model: ItemModel
    /// Items with a model of their own, by name.
    ItemModels: (string * ItemModel) list
    /// The order kept among each item's probabilities.
    Monotonicity: Monotonicity
    /// How the patterns are selected.
    Method: SelectionMethod
    /// The values of λ or Υ. Empty means the grid of the paper's simulations.
    Grid: float list
    /// Whether and how to screen.
    Screening: ScreeningMethod
    /// Also keep the screened patterns of every M-th iteration.
    Explore: int option
    /// The only patterns that may be selected. Empty allows all.
    Allowed: AttributePattern list
    /// Assumed prerequisites by attribute name: ("A", "B") means that nobody has B without A.
    Hierarchy: (string * string) list
    /// β, FP-VEM's Dirichlet parameter.
    Beta: float
    /// c, the least class potential in PEM.
    Floor: float
    /// ρ × N: a pattern is selected when more persons than this are expected in it.
    ThresholdPersons: float
    /// γ of EBIC.
    Gamma: float
    /// The largest move of a parameter that counts as standing still.
    Tolerance: float
    /// The most steps in one run of an estimator.
    MaxIterations: int
    /// How many starts to try.
    Starts: int
    /// The seed of screening, search and random starts.
    Seed: int64
    /// None uses every processor. The result does not depend on it.
    Threads: int option
}

/// The defaults, and the core's values for a set of options.
[<RequireQualifiedAccess>]
module FitOptions =
    let private standard = FitSettings.Default

    /// What `slam fit` does without flags.
    let defaults: FitOptions = {
        Model = ItemModel.Dina
        ItemModels = []
        Monotonicity = Monotonicity.Capable
        Method = standard.Method
        Grid = []
        Screening = standard.Screening
        Explore = None
        Allowed = []
        Hierarchy = []
        Beta = standard.Beta
        Floor = standard.Floor
        ThresholdPersons = standard.ThresholdPersons
        Gamma = standard.Gamma
        Tolerance = standard.Stopping.Tolerance
        MaxIterations = standard.Stopping.MaxIterations
        Starts = standard.Starts
        Seed = standard.Seed
        Threads = None
    }

    /// The test that these options make of a Q-matrix.
    let measurement (q: QMatrix) (options: FitOptions) : MeasurementModel =
        let models = Array.create q.ItemCount options.Model

        for name, model in options.ItemModels do
            models[indexIn q.ItemNames "ItemModels" name] <- model

        MeasurementModel.FromModels(q, models).WithMonotonicity options.Monotonicity

    /// The core's settings.
    let settings (q: QMatrix) (options: FitOptions) : FitSettings =
        FitSettings(
            Method = options.Method,
            Grid = ValueList.From options.Grid,
            Screening = options.Screening,
            Explore = defaultArg options.Explore 0,
            AllowedPatterns = ValueList.From options.Allowed,
            Prerequisites = prerequisitesOf q.AttributeNames options.Hierarchy,
            Beta = options.Beta,
            Floor = options.Floor,
            ThresholdPersons = options.ThresholdPersons,
            Gamma = options.Gamma,
            Stopping = StoppingRule(Tolerance = options.Tolerance, MaxIterations = options.MaxIterations),
            Starts = options.Starts,
            Seed = options.Seed
        )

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

/// Selecting patterns, and reading the result.
[<RequireQualifiedAccess>]
module Fit =
    /// Selects the patterns and estimates their shares and the item parameters.
    let run (options: FitOptions) (data: Dataset) : Fit =
        let test = FitOptions.measurement data.Q options
        let settings = FitOptions.settings data.Q options
        onThreads options.Threads (fun map -> PatternSelection.Fit(data.Responses, test, settings, map))

    /// The selected patterns with their shares, the most common first.
    let patterns (fit: Fit) : (AttributePattern * float) list =
        Seq.zip fit.Model.Patterns fit.Model.Proportions
        |> Seq.sortByDescending snd
        |> List.ofSeq

    let private named (fit: Fit) (hierarchy: Hierarchy) =
        let groups = [
            for group in hierarchy.Groups -> [ for attribute in group -> fit.Model.Q.AttributeNames[attribute] ]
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

    /// The prerequisites that the selected patterns show.
    let hierarchy (fit: Fit) : NamedHierarchy = named fit fit.Hierarchy

    /// The prerequisites at a point of the fit's path.
    let hierarchyAt (point: PathPoint) (fit: Fit) : NamedHierarchy = named fit (fit.HierarchyAt point)

/// A fit with its warnings, verdict and input hash: what `slam fit` computes and saves.
[<RequireQualifiedAccess>]
module Analysis =
    /// Fits the data as the tool does.
    let run (options: FitOptions) (data: Dataset) : Analysis =
        let test = FitOptions.measurement data.Q options
        let settings = FitOptions.settings data.Q options
        onThreads options.Threads (fun map -> Analysis.Run(data, test, settings, map))

    /// The analysis with how often each pattern and prerequisite is selected in this many resamples.
    let withBootstrap (resamples: int) (data: Dataset) (analysis: Analysis) : Analysis =
        analysis.WithBootstrap(data, resamples)

    /// Writes what `slam fit --out` writes, report.html included.
    let save (folder: string) (data: Dataset) (analysis: Analysis) : unit =
        AnalysisFiles.Save(analysis, data, folder)

    /// Reads a fit.json.
    let read (path: string) : Result<Analysis, InputError> = resultOf (FitFile.Read path)
