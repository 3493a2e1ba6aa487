// Testing conjectures about identifiability on random designs, and watching a counterexample shrink.
#r "nuget: Slam.FSharp"
#r "nuget: Slam.Generators"

open FsCheck
open FsCheck.FSharp
open Slam.Core
open Slam.FSharp
open Slam.Generators

let config = Config.QuickThrowOnFailure.WithReplay(1UL, 3UL).WithMaxTest 300
let bounds = { Bounds.small with Items = 10 }

// Conjecture 1: under conditions A and B, the T-matrix has full column rank. The labels count how often the premise is
// met, since a law whose premise is never reached passes for nothing.
let fullRank (model: SlamModel) =
    let premise = Conditions.AB(model.Measurement, model.Patterns).Holds

    (not premise
     || TMatrix.Rank(TMatrix.From(SlamModel.theta model)) = model.Patterns.Count)
    |> Prop.classify (premise && model.Patterns.Count > 1) "A and B hold for several patterns"

Check.One(config, Prop.forAll (Arbitraries.model [ ItemModel.Dina ] bounds) fullRank)

// Conjecture 2: conditions A, B and C make a set of two or more patterns identifiable, as Theorem 1 of the paper says.
let counterexamples = ResizeArray<Design>()

let theorem (design: Design) =
    let verdict = Identifiability.check design.Measurement design.Patterns

    match verdict.ConditionsAB, verdict.ConditionC with
    | Holds _, Holds _ when design.Patterns.Count > 1 && verdict.Finding <> Identifiable ->
        counterexamples.Add design
        false
    | _ -> true

// FsCheck finds a failure, and then tries ever smaller designs for as long as they still fail.
let quietly = Config.Quick.WithReplay(1UL, 3UL).WithMaxTest 2000
Check.One(quietly, Prop.forAll (Arbitraries.design [ ItemModel.Gdina ] { bounds with Items = 14 }) theorem)

if counterexamples.Count < 2 then
    failwith "Expected a counterexample that shrinks."

for design in counterexamples do
    printfn
        $"fails with {design.Q.ItemCount} items, {design.Q.AttributeCount} attributes and patterns {design.Patterns}"

// The conditions fix the shares and Θ, but not always which patterns carry them.
let smallest = Seq.last counterexamples
printfn $"\n{Show.q smallest.Q}\n"

match (Identifiability.check smallest.Measurement smallest.Patterns).Finding with
| UpToLabels(Some(model, rival)) ->
    let gap =
        (TMatrix.ResponseDistribution model - TMatrix.ResponseDistribution rival).InfinityNorm()

    printfn $"{model.Patterns} and {rival.Patterns} give response distributions that differ by %g{gap}."
| other -> failwith $"Expected a rival set, but the finding is %A{other}."
