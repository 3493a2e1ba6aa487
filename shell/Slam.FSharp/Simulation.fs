namespace Slam.FSharp

open Slam.Core
open Slam.Shell

/// A recipe for simulated data. Start from `SimulationOptions.paper` or `SimulationOptions.on`.
type SimulationOptions = {
    /// The Q-matrix, or how it is drawn.
    Design: QDesign
    /// Every item's model.
    Items: ItemModel
    /// N.
    Persons: int
    /// The chance of a right answer with no required attribute, and of a wrong one with all.
    Noise: float
    /// Each item's guess and slip lie within this distance of the noise.
    NoiseSpread: float
    /// The chance that an answer is missing.
    MissingRate: float
    /// The true patterns. Empty draws them at random.
    TruePatterns: AttributePattern list
    /// How many patterns to draw; None is the paper's ten.
    PatternCount: int option
    /// Prerequisites that the drawn patterns respect, by attribute name: A1, A2, … unless Q names them.
    TrueHierarchy: (string * string) list
    /// How many patterns are one flip from another.
    Neighbours: int
    /// How many attributes every pattern has.
    SharedAttributes: int
    /// How many attributes every pattern lacks.
    AbsentAttributes: int
    /// The largest share over the smallest.
    ShareRatio: float
    /// The share of one rare pattern.
    RareShare: float option
}

/// Ready-made recipes, and the core's value for one.
[<RequireQualifiedAccess>]
module SimulationOptions =
    let private standard (q: QDesign) =
        let design = SimulationDesign.From q

        {
            Design = q
            Items = design.Model
            Persons = design.Persons
            Noise = design.Noise
            NoiseSpread = design.NoiseSpread
            MissingRate = design.MissingRate
            TruePatterns = []
            PatternCount = None
            TrueHierarchy = []
            Neighbours = design.Neighbours
            SharedAttributes = design.SharedAttributes
            AbsentAttributes = design.AbsentAttributes
            ShareRatio = design.ShareRatio
            RareShare = None
        }

    /// The paper's Table 1 with this many attributes: 3K DINA items, ten patterns, noise 0.2 and 1,000 persons.
    let paper (attributes: int) : SimulationOptions =
        standard (QDesign.TwoParameter attributes)

    /// The same on a Q-matrix of one's own.
    let on (q: QMatrix) : SimulationOptions = standard (QDesign.FromMatrix q)

    /// The core's design.
    let design (options: SimulationOptions) : SimulationDesign =
        let names = options.Design.Draw(RandomKey 0L).AttributeNames

        SimulationDesign(
            Q = options.Design,
            Model = options.Items,
            Persons = options.Persons,
            Noise = options.Noise,
            NoiseSpread = options.NoiseSpread,
            MissingRate = options.MissingRate,
            Patterns = ValueList.From options.TruePatterns,
            PatternCount = defaultArg options.PatternCount 0,
            Prerequisites = prerequisitesOf names options.TrueHierarchy,
            Neighbours = options.Neighbours,
            SharedAttributes = options.SharedAttributes,
            AbsentAttributes = options.AbsentAttributes,
            ShareRatio = options.ShareRatio,
            RareShare = defaultArg options.RareShare 0.0
        )

/// Simulated answers with the truth behind them. Equal seeds give equal draws.
[<RequireQualifiedAccess>]
module Simulation =
    /// A true model and answers from it.
    let draw (seed: int64) (options: SimulationOptions) : Simulation =
        (SimulationOptions.design options).Draw(RandomKey seed)

    /// The answers of this many persons from a model, such as a fit's.
    let ofModel (seed: int64) (persons: int) (model: SlamModel) : Simulation =
        Simulation.Draw(model, persons, RandomKey seed)

    /// The answers and Q, without the truth.
    let data (simulation: Simulation) : Dataset =
        Dataset.From(simulation.Model.Q, simulation.Responses)

    /// How much of the truth a fit recovered.
    let recovery (simulation: Simulation) (fit: Fit) : PatternRecovery =
        PatternRecovery.Of(simulation.Model, fit.Model)

/// Replicated simulations over designs and methods. A function without `With` runs on all processors.
[<RequireQualifiedAccess>]
module Study =
    /// One design, labelled by factors and their levels, as in [ ("N", "500") ].
    let cell (factors: (string * string) seq) (options: SimulationOptions) : StudyCell =
        StudyCell.From(Seq.map StudyFactor factors, SimulationOptions.design options)

    /// A study of methods as `slam study` names them, such as "auto" or "pem:explore=3".
    let create (name: string) (methods: string seq) (cells: StudyCell seq) : Study =
        Study.From(name, cells, Seq.map StudyMethod.Parse methods)

    /// A ready-made study, such as "table1".
    let preset (name: string) : Study = StudyPresets.Named name

    /// The study with this many replications of each design.
    let withReplications (replications: int) (study: Study) : Study = study.WithReplications replications

    /// The study with another seed.
    let withSeed (seed: int64) (study: Study) : Study = study.WithSeed seed

    /// Like `run`, run as given.
    let runWith (running: Running) (study: Study) : StudySummary =
        Running.run running (fun map progress -> StudyRunner.Run(study, map, progress))

    /// Runs it in memory.
    let run (study: Study) : StudySummary = runWith Running.defaults study

    /// Like `runIn`, run as given. A cancelled study keeps the replications that have ended.
    let runInWith (running: Running) (folder: string) (study: Study) : StudySummary =
        use output = OutputFolder.Open(folder, [], [], running.Cancellation)

        let summary =
            Running.run running (fun map progress -> StudyRunner.RunInFolder(study, folder, Shard.Whole, map, progress))

        summary.WriteTo output
        output.Commit()
        summary

    /// Runs or resumes it in a folder, and writes its summary and report.html there.
    let runIn (folder: string) (study: Study) : StudySummary = runInWith Running.defaults folder study
