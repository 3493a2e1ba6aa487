/// Fits of chosen shapes for reports to show.
module Slam.Tests.ReportSamples

open System.IO
open Slam.Core
open Slam.Shell

let exampleFile (name: string) =
    Path.Combine(repositoryRoot, "docs", "example", name)

let exampleData =
    lazy (DatasetReader.Read(exampleFile "responses.csv", exampleFile "q.csv").Value)

let quickSettings = FitSettings.Default.WithMethod SelectionMethod.FpVem

let exampleAnalysis =
    lazy (Analysis.Run(exampleData.Value, settings = quickSettings, map = BlockMap.Sequential))

/// A fit that claims this model, with a path that drops one pattern at each point. Nothing is estimated.
let claimed (points: int) (model: SlamModel) : Analysis =
    let point index =
        let kept =
            model.Patterns |> Seq.take (model.Patterns.Count - index) |> ValueList.From

        let shares = ValueList.From(Seq.replicate kept.Count (1.0 / float kept.Count))
        PathPoint(-0.2 * float (index + 1), kept, shares, -1000.0, 2000.0 + float index)

    let estimable item =
        ValueList.From(Seq.replicate (model.Measurement.GroupCount item) true)

    let fit =
        Fit(
            Settings = FitSettings.Default,
            Model = model,
            Estimable = ValueList.From(Seq.init model.Q.ItemCount estimable),
            Persons = 1000,
            SampleSize = 1000.0,
            Candidates = model.Patterns.Count,
            LogSpaceSize = float model.Q.AttributeCount * log 2.0,
            LogLikelihood = -1000.0,
            ParameterCount = 10,
            StopReason = StopReason.Converged,
            Path = ValueList.From(Seq.init points point)
        )

    Analysis.FromFit fit

/// The paper's design with this many attributes and random patterns, and names made from the numbered ones.
let drawn (attributes: int) (patternCount: int) (rename: string -> string) : SlamModel =
    let q = QDesign.TwoParameter(attributes).Draw(RandomKey 1L)

    let named =
        q.WithAttributeNames(Seq.map rename q.AttributeNames).WithItemNames(Seq.map rename q.ItemNames)

    SimulationDesign.From(QDesign.FromMatrix named).WithPatternCount(patternCount).DrawModel(RandomKey 1L)

let smallStudy (levels: string list) : StudySummary =
    let design = SimulationDesign.TwoParameter(3, 200, 0.1).WithPatternCount 3
    let cells = [ for level in levels -> StudyCell.From([ StudyFactor("N", level) ], design) ]
    StudyRunner.Run(Study.From("small", cells, List.map StudyMethod.Parse [ "threshold"; "fpvem" ]).WithReplications 2)
