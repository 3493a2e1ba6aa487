// A small simulation study: how many persons does each method need to find eight patterns?
#r "nuget: Slam.FSharp"

open System.IO
open Slam.FSharp

let design = {
    SimulationOptions.paper 6 with
        PatternCount = Some 8
        Noise = 0.15
}

// One replication by hand. The fit sees the data only; the truth is kept for scoring.
let simulation = Simulation.draw 1L design

let recovery =
    Simulation.data simulation
    |> Analysis.ofData
    |> _.Fit
    |> Simulation.recovery simulation

printfn $"One data set: {recovery.Found} of {recovery.TrueClasses} found, {recovery.SelectedClasses} selected\n"

// The same over a grid. `runIn` saves replications as they end, so an interrupted study resumes; `run` saves nothing.
let folder = Directory.CreateTempSubdirectory("slam-study-").FullName

let summary =
    [ 100; 300; 900 ]
    |> List.map (fun persons -> Study.cell [ ("N", string persons) ] { design with Persons = persons })
    |> Study.create "sample size" [ "threshold"; "fpvem"; "auto" ]
    |> Study.withReplications 10
    |> Study.runIn folder

for row in summary.Rows do
    printfn $"%-6s{row.Cell} %-10s{row.Method} TPR %.2f{row.TruePositiveRate.Mean}  1-FDR %.2f{row.Precision.Mean}"

printfn $"""Open {Path.Combine(folder, "report.html")}"""
