/// A study that takes a moment, and its statistics without the times.
module Slam.Tests.SmallStudy

open Slam.Core
open Slam.Shell

let cell (persons: int) : StudyCell =
    StudyCell.From(
        [ StudyFactor("N", string persons) ],
        SimulationDesign.TwoParameter(5, persons, 0.2).WithPatternCount 4
    )

let study: Study =
    Study
        .From("small", [ cell 40; cell 80 ], List.map StudyMethod.Parse [ "threshold"; "pem:screen=gibbs" ])
        .WithReplications
        5

let statistics (summary: StudySummary) : (string * string * MonteCarloEstimate list) list = [
    for row in summary.Rows ->
        row.Cell,
        row.Method,
        [
            for measure in StudyMeasure.In summary do
                if measure.Name <> "seconds" then
                    measure.Of.Invoke row
        ]
]
