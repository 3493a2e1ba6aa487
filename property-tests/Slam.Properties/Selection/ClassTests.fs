/// Equivalence classes and hierarchies against brute force over all 2^K patterns.
module Slam.Properties.ClassTests

open Expecto
open FsCheck.FSharp
open Slam.Core
open Slam.Generators

let private bounds = {
    Bounds.small with
        Attributes = 6
        Items = 7
        Patterns = 12
}

let private allPatterns (attributes: int) =
    List.init (1 <<< attributes) (fun bits ->
        AttributePattern.FromBits [ for k in 0 .. attributes - 1 -> (bits >>> k) &&& 1 ])

let private columns (q: QMatrix) (gate: Gate) (patterns: AttributePattern seq) =
    let gamma = GammaMatrix.From(q, patterns, gate)
    List.init gamma.Patterns.Count (gamma.Column >> List.ofSeq)

let private groupsOf (test: MeasurementModel) (pattern: AttributePattern) =
    List.init test.Q.ItemCount (fun j -> test.GroupOf(j, pattern))

/// A test with prerequisites and, half of the time, a list of patterns of which one at least respects them.
let private restricted =
    gen {
        let! design =
            (Arbitraries.design [ ItemModel.Dina; ItemModel.Dino; ItemModel.Gdina ] bounds).Generator

        let! order = Generate.hierarchy design.Q.AttributeCount

        let! listed =
            Gen.elements [ []; order.WithPrerequisites design.Patterns[0] :: List.ofSeq design.Patterns ]

        let allowed =
            (if listed.IsEmpty then
                 allPatterns design.Q.AttributeCount
             else
                 listed)
            |> List.filter order.Allows

        return PatternSpace(design.Measurement, ValueList.From listed, order.Edges), allowed
    }
    |> Arb.fromGen

[<Tests>]
let tests =
    testList "classes" [
        for gate in [ Gate.Conjunctive; Gate.Disjunctive ] do
            law $"the unions of q-vectors are exactly the distinct columns of Γ, {gate}" 200 (Arbitraries.anyQ bounds)
            <| fun q ->
                let distinct = List.distinct (columns q gate (allPatterns q.AttributeCount))
                List.sort (columns q gate (EquivalenceClasses.Representatives(q, gate))) = List.sort distinct

        law "the candidates are one allowed member of each class, with no smaller one beside it" 300 restricted
        <| fun (space, allowed) ->
            let test, classes = space.Measurement, List.ofSeq (space.Classes 4096)
            let dual = test.Models |> Seq.forall ((=) ItemModel.Dino)

            let beats (chosen: AttributePattern) (other: AttributePattern) =
                other <> chosen
                && groupsOf test other = groupsOf test chosen
                && (if dual then other.Covers chosen else chosen.Covers other)

            List.sort (List.map (groupsOf test) classes) = List.sort (List.distinct (List.map (groupsOf test) allowed))
            && classes
               |> List.forall (fun chosen -> List.contains chosen allowed && not (List.exists (beats chosen) allowed))

        law "the nearest pattern is allowed, and an allowed pattern keeps its class" 300 restricted
        <| fun (space, allowed) ->
            let test = space.Measurement

            allPatterns test.Q.AttributeCount
            |> List.forall (fun pattern -> List.contains (space.Nearest pattern) allowed)
            && allowed
               |> List.forall (fun pattern -> groupsOf test (space.Nearest pattern) = groupsOf test pattern)

        law
            "the size of an unlisted space is exact for a forest and an upper bound otherwise"
            200
            (Arbitraries.hierarchy 7)
        <| fun order ->
            let test =
                MeasurementModel.From(QDesign.TwoParameter(7).Draw(RandomKey 0L), ItemModel.Dina)

            let size = PatternSpace(test, ValueList.From [], order.Edges).LogSize()

            let counted =
                allPatterns 7 |> List.filter order.Allows |> List.length |> float |> log

            let isForest =
                order.Edges
                |> Seq.countBy _.After
                |> Seq.forall (fun (_, parents) -> parents = 1)

            if isForest then
                near 1e-12 counted size
            else
                size >= counted - 1e-12

        law
            "a hierarchy's edges are the transitive reduction of what the patterns show"
            200
            (Arbitraries.patternSet 6 8)
        <| fun patterns ->
            let hierarchy = Hierarchy.FromPatterns patterns

            let needs (after: int) (before: int) =
                patterns
                |> Seq.forall (fun pattern -> pattern.Has before || not (pattern.Has after))

            let precedes before after =
                needs after before && not (needs before after)

            let isDirect a b =
                precedes a b
                && not (List.exists (fun k -> precedes a k && precedes k b) [ 0..5 ])

            let hasEdge a b =
                hierarchy.Edges
                |> Seq.exists (fun edge -> (edge.From, edge.To) = (hierarchy.GroupOf a, hierarchy.GroupOf b))

            List.allPairs [ 0..5 ] [ 0..5 ]
            |> List.forall (fun (a, b) ->
                (hierarchy.GroupOf a = hierarchy.GroupOf b) = (needs a b && needs b a)
                && hierarchy.Precedes(a, b) = precedes a b
                && hasEdge a b = isDirect a b)
    ]
