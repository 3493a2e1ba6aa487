/// The paper's definitions by plain enumeration, sharing nothing with the decision procedures.
module Slam.Properties.BruteForce

open System.Collections.Generic
open Slam.Core
open Slam.Generators

let everyPattern (attributes: int) = [
    for bits in 0 .. (1 <<< attributes) - 1 ->
        AttributePattern.FromBits [ for k in 0 .. attributes - 1 -> (bits >>> k) &&& 1 ]
]

let private members (count: int) (mask: int) =
    List.filter (fun j -> (mask >>> j) &&& 1 = 1) [ 0 .. count - 1 ]

/// Whether some S1, S2 and rest, as masks over the items, pass the test.
let private anySplit (items: int) (test: int -> int -> int -> bool) =
    let all = (1 <<< items) - 1

    let subsets (free: int) =
        Array.unfold
            (fun set ->
                if set < 0 then
                    None
                else
                    Some(set, (if set = 0 then -1 else (set - 1) &&& free)))
            free

    subsets all
    |> Array.exists (fun s1 -> subsets (all - s1) |> Array.exists (fun s2 -> test s1 s2 (all - s1 - s2)))

let private orderedPairs (count: int) = [
    for a in 0 .. count - 1 do
        for b in 0 .. count - 1 do
            if a <> b then
                a, b
]

/// Each pattern's column of Γ as a mask over the items.
let columns (measurement: MeasurementModel) (patterns: AttributePattern seq) =
    let gamma = measurement.Gamma patterns

    Array.init gamma.Patterns.Count (fun l ->
        gamma.Column l |> Seq.mapi (fun j on -> if on then 1 <<< j else 0) |> Seq.sum)

/// Conditions A and B for one split.
let servesAB (columns: int[]) =
    let pairs = [ for a, b in orderedPairs columns.Length -> columns[a], columns[b] ]

    fun (s1: int) (s2: int) (rest: int) ->
        pairs
        |> List.forall (fun (a, b) ->
            let atLeast items = ~~~a &&& b &&& items = 0
            let differ items = (a ^^^ b) &&& items <> 0

            differ s1
            && differ s2
            && atLeast s1 = atLeast s2
            && (not (atLeast s1) || differ rest))

let conditionsAB (design: Design) =
    anySplit design.Q.ItemCount (servesAB (columns design.Measurement design.Patterns))

/// Every split and every alteration. A relation is a mask over the ordered pairs (a, b) in which a is not above b.
let genericAB (design: Design) =
    let gamma = design.Measurement.Gamma design.Patterns
    let items, pairs = design.Q.ItemCount, orderedPairs design.Patterns.Count

    let mask (holds: int * int -> bool) =
        pairs
        |> List.mapi (fun i pair -> if holds pair then 1L <<< i else 0L)
        |> List.sum

    let relationsOfItem (j: int) =
        let groups = [| for pattern in design.Patterns -> pattern.Intersect design.Q.Rows[j] |]

        List.distinct [
            for raised in 0 .. (1 <<< groups.Length) - 1 do
                let entry l =
                    gamma.IsCapable(j, l)
                    || (raised >>> Array.findIndex ((=) groups[l]) groups) &&& 1 = 1

                mask (fun (a, b) -> not (entry a) && entry b)
        ]

    let relations = Array.create (1 <<< items) (HashSet [ 0L ])
    let separated = Array.create (1 <<< items) 0L

    for j in 0 .. items - 1 do
        let own, differing =
            relationsOfItem j, mask (fun (a, b) -> gamma.IsCapable(j, a) <> gamma.IsCapable(j, b))

        for set in 0 .. (1 <<< j) - 1 do
            relations[set + (1 <<< j)] <-
                HashSet [
                    for a in relations[set] do
                        for b in own -> a ||| b
                ]

            separated[set + (1 <<< j)] <- separated[set] ||| differing

    let everyPair = mask (fun _ -> true)
    let eitherWay = [ for a, b in pairs -> mask (fun pair -> pair = (a, b) || pair = (b, a)) ]

    anySplit items (fun s1 s2 rest ->
        relations[s1]
        |> Seq.exists (fun order ->
            order ||| separated[rest] = everyPair
            && relations[s2].Contains order
            && eitherWay |> List.forall (fun both -> order &&& both <> 0L)))

let conditionC (design: Design) =
    let outside = everyPattern design.Q.AttributeCount |> List.except design.Patterns
    let inside = columns design.Measurement design.Patterns

    not (
        columns design.Measurement outside
        |> Array.exists (fun column -> Array.contains column inside)
    )

let genericQ (q: QMatrix) =
    // The items that can be left once each attribute in turn has taken one that requires it.
    let hasDiagonal (items: int list) =
        let take (k: int) (left: int list) =
            left
            |> List.filter (fun j -> q.Rows[j].Has k)
            |> List.map (fun j -> List.except [ j ] left)

        List.fold (fun ways k -> List.collect (take k) ways) [ items ] [ 0 .. q.AttributeCount - 1 ]
        <> []

    let isBlock =
        Array.init
            (1 <<< q.ItemCount)
            (members q.ItemCount
             >> fun items -> items.Length = q.AttributeCount && hasDiagonal items)

    anySplit q.ItemCount (fun s1 s2 rest ->
        isBlock[s1]
        && isBlock[s2]
        && (members q.ItemCount rest |> Seq.collect q.RequiredBy |> set).Count = q.AttributeCount)

/// A pattern's group on every item: equal for the patterns of one equivalence class.
let classOf (measurement: MeasurementModel) (pattern: AttributePattern) =
    List.init measurement.Q.ItemCount (fun j -> measurement.GroupOf(j, pattern))

/// Whether the item's model lets one group have the first probability while another has the second.
let allows (measurement: MeasurementModel) (item: int) (group: int, theta: float) (other: int, theta': float) =
    let top = measurement.GroupCount item - 1

    let rising =
        measurement.Monotonicity = Monotonicity.Full
        || not measurement.Models[item].IsSaturated

    if group = other then
        theta = theta'
    elif measurement.Monotonicity = Monotonicity.None then
        true
    elif group = top then
        theta > theta'
    else
        not (rising && other &&& ~~~group = 0) || theta >= theta'

/// Every list of distinct patterns that can carry the model's Θ. Main effects are held to their order only.
let carriers (model: SlamModel) =
    let test, theta = model.Measurement, TMatrix.Theta model

    let candidates = [
        for pattern in everyPattern model.Q.AttributeCount -> pattern, Array.ofList (classOf test pattern)
    ]

    let agree (l: int, (pattern: AttributePattern, groups: int[])) (l': int, (other, groups': int[])) =
        pattern <> other
        && Seq.init groups.Length (fun j -> j, (groups[j], theta[j, l]), (groups'[j], theta[j, l']))
           |> Seq.forall (fun (j, a, b) -> allows test j a b && allows test j b a)

    let extend (chosen: (int * (AttributePattern * int[])) list) =
        candidates
        |> Seq.filter (fun candidate -> List.forall (agree (chosen.Length, candidate)) chosen)
        |> Seq.map (fun candidate -> (chosen.Length, candidate) :: chosen)

    model.Patterns
    |> Seq.fold (fun partial _ -> Seq.collect extend partial) (Seq.singleton [])
    |> Seq.map (List.rev >> List.map (snd >> fst))
