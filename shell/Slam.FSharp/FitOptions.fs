namespace Slam.FSharp

open Slam.Core
open Slam.Shell

/// The basic options of a fit. Start from `FitOptions.defaults`; the `Fit.with…` functions add the others.
type FitOptions = {
    /// The model of every item that `ItemModels` does not name.
    Model: ItemModel
    /// Items with a model of their own, by name.
    ItemModels: (string * ItemModel) list
    /// The order kept among each item's probabilities. Where Slam chooses as `slam fit` does, the default
    /// stands for the tool's; `Fit.withMonotonicity` insists on one.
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
} with

    interface IFitPlan with
        member options.Plan = {
            Options = options
            Running = {
                Running.defaults with
                    ThreadCount = defaultArg options.Threads 0
            }
            Population = None
            GeneralAbility = false
            LearnsEdges = true
            Effort = FitSettings.Default.Effort
            RunsChallenges = true
            FreedItems = []
            DriftingItems = []
            Order =
                if options.Monotonicity = Monotonicity.Capable then
                    None
                else
                    Some options.Monotonicity
            PlugIn = false
            Careless = false
            OverTime = false
            Start = None
            HoldItems = false
            Further = []
        }

/// `FitOptions` with further options. Its fields are hidden, so it can gain one and break no caller.
and [<NoEquality; NoComparison>] FitPlan = internal {
    Options: FitOptions
    Running: Running
    /// With None, `Fit.run` and `Analysis.run` fit a list as the paper does, and test no prerequisite.
    Population: PopulationKind option
    GeneralAbility: bool
    LearnsEdges: bool
    Effort: float
    RunsChallenges: bool
    FreedItems: string list
    DriftingItems: string list
    /// The monotonicity, if one was given.
    Order: Monotonicity option
    PlugIn: bool
    Careless: bool
    OverTime: bool
    Start: Fit option
    HoldItems: bool
    /// What only an analysis can do, in the order given.
    Further: (QMatrix -> FitOptions -> AnalysisRequest -> AnalysisRequest) list
} with

    interface IFitPlan with
        member plan.Plan = plan

/// `FitOptions` or a `FitPlan`: whatever the `Fit.with…` functions and `Fit.runWith` take.
and IFitPlan =
    /// The options as a plan.
    abstract Plan: FitPlan

/// The defaults, and the core's values for a set of options.
[<RequireQualifiedAccess>]
module FitOptions =
    let private standard = FitSettings.Default

    /// The values of `slam fit` without flags.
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

    /// An item's name stands for all its steps.
    let internal rowsNamed (q: QMatrix) (name: string) : int seq =
        match q.Steps.Names.IndexOf name with
        | -1 -> [ indexIn q.ItemNames "ItemModels" name ]
        | item -> q.Steps.RowsOf item

    /// The test that these options make of a Q-matrix.
    let measurement (q: QMatrix) (options: FitOptions) : MeasurementModel =
        let models = Array.create q.ItemCount options.Model

        for name, model in options.ItemModels do
            rowsNamed q name |> Seq.iter (fun row -> models[row] <- model)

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

/// The core's values for a plan. An option that `FitOptions` lacks is applied here.
[<RequireQualifiedAccess>]
module FitPlan =
    /// The order that the tool would keep.
    let internal order (plan: FitPlan) : Monotonicity =
        match plan.Order with
        | Some order -> order
        | None when plan.Start.IsSome -> plan.Start.Value.Model.Measurement.Monotonicity
        | None when plan.Options.Method = SelectionMethod.Auto -> Monotonicity.Full
        | None -> Monotonicity.Capable

    /// The test that a plan makes of a Q-matrix.
    let measurement (q: QMatrix) (options: IFitPlan) : MeasurementModel =
        let plan = options.Plan

        let test =
            match plan.Start with
            | Some start when plan.Options.Model = FitOptions.defaults.Model ->
                let models = Array.ofSeq (start.ModelsFor q)

                for name, model in plan.Options.ItemModels do
                    FitOptions.rowsNamed q name |> Seq.iter (fun row -> models[row] <- model)

                MeasurementModel.FromModels(q, models)
            | _ -> FitOptions.measurement q plan.Options

        if plan.Population.IsSome || plan.Order.IsSome then
            test.WithMonotonicity(order plan)
        else
            test

    /// The core's settings.
    let settings (q: QMatrix) (options: IFitPlan) : FitSettings =
        let plan = options.Plan

        (FitOptions.settings q plan.Options)
            .WithStart(Option.toObj plan.Start)
            .WithHeldItems(plan.HoldItems)
            .WithPopulation(defaultArg plan.Population PopulationKind.Auto)
            .WithGeneralAbility(plan.GeneralAbility)
            .WithLearnedEdges(plan.LearnsEdges)
            .WithEffort(plan.Effort)
            .WithChallenges(plan.RunsChallenges)
            .WithPlugIn(plan.PlugIn)
            .WithCareless(plan.Careless)
            .WithDriftingItems(List.map (indexIn q.ItemNames "items") plan.DriftingItems)
            .WithOverTime(plan.OverTime)
            .WithFreedItems(List.map (indexIn q.ItemNames "items") plan.FreedItems)

    /// The request that a plan makes of `Analysis.Of`.
    let request (q: QMatrix) (options: IFitPlan) : AnalysisRequest =
        let own, test = options.Plan.Options, measurement q options
        let basic = AnalysisRequest.Default.WithSettings(settings q options)
        let modelled = basic.WithModels test.Models

        let first =
            Option.fold (fun (request: AnalysisRequest) -> request.WithMonotonicity) modelled options.Plan.Order

        List.fold (fun request add -> add q own request) first options.Plan.Further

    /// The plan's threads, cancellation and progress, for the steps that follow a fit.
    let running (options: IFitPlan) : Running = options.Plan.Running
