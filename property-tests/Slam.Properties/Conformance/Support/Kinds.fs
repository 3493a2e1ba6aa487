/// Every kind of fitted model beside its definition. Add a new kind here, and the conformance laws take it up.
module internal Slam.Properties.Kinds

open Slam.Core

/// A model by its definition: each pattern and ability with its share, and each item's slope.
type Plain = {
    States: (AttributePattern * float * float) list
    Items: ItemParameters
    Slopes: float list
}

type Subject = {
    Model: FittedModel
    Plain: Plain
    /// The definition with one structural parameter moved by a step.
    Moved: int -> float -> Plain
}

let private logistic (x: float) = 1.0 / (1.0 + exp -x)

let chance (plain: Plain) (item: int) (pattern: AttributePattern) (ability: float) =
    let p = plain.Items.Probability(item, pattern)

    if plain.Slopes.IsEmpty then
        p
    else
        logistic (log (p / (1.0 - p)) + plain.Slopes[item] * ability)

/// Each state with its joint chance with a row of answers.
let joint (plain: Plain) (row: int[]) = [
    for pattern, ability, share in plain.States ->
        let given item =
            match row[item] with
            | 1 -> chance plain item pattern ability
            | 0 -> 1.0 - chance plain item pattern ability
            | _ -> 1.0

        pattern, ability, Seq.fold (*) share (Seq.init row.Length given)
]

let private ofNetwork (model: NetworkModel) (nodes: NetworkNode list) (mean: float) =
    let densities = [ for z in Network.Abilities -> exp (-(z - mean) * (z - mean) / 2.0) ]

    let own (bits: int) (z: float) (k: int) (node: NetworkNode) =
        let has attribute = (bits >>> attribute) &&& 1 = 1

        let p =
            if Seq.forall has node.Parents then
                logistic (node.Intercept + node.Slope * z)
            else
                node.Leak

        if has k then p else 1.0 - p

    {
        States = [
            for bits in 0 .. (1 <<< nodes.Length) - 1 do
                for z, density in Seq.zip Network.Abilities densities ->
                    AttributePattern.FromBits [| for k in 0 .. nodes.Length - 1 -> (bits >>> k) &&& 1 |],
                    z,
                    List.fold (*) (density / List.sum densities) (List.mapi (own bits z) nodes)
        ]
        Items = model.Items
        Slopes = List.ofSeq model.AbilitySlopes
    }

let private network (make: NetworkModel -> FittedModel) (model: NetworkModel) =
    let (nodes, mean) = (List.ofSeq model.Network.Nodes, model.Network.AbilityMean)

    let moved (parameter: int) (step: float) (k: int) (node: NetworkNode) =
        let by (own: int) =
            if parameter = 3 * k + own then step else 0.0

        let leak = node.Leak + by 2 * node.Leak * (1.0 - node.Leak)
        NetworkNode(node.Parents, node.Intercept + by 0, node.Slope + by 1, leak)

    {
        Model = make model
        Plain = ofNetwork model nodes mean
        Moved =
            fun parameter step ->
                let shift = if parameter = 3 * nodes.Length then step else 0.0
                ofNetwork model (List.mapi (moved parameter step) nodes) (mean + shift)
    }

let private list (model: NetworkModel) =
    // Two thirds of the patterns, with shares far from their boundary.
    let all = model.Expand()

    let kept = [
        for l, pattern in Seq.indexed all.Patterns do
            if l % 3 <> 1 then
                pattern, all.Proportions[l] + 0.02
    ]

    let shares = [ for _, size in kept -> size / List.sumBy snd kept ]
    let largest = List.findIndex ((=) (List.max shares)) shares
    let free = List.except [ largest ] [ 0 .. shares.Length - 1 ]

    let plain (move: int -> float) = {
        States = [ for l, (pattern, _) in List.indexed kept -> pattern, 0.0, shares[l] + move l ]
        Items = model.Items
        Slopes = []
    }

    {
        Model = FittedModel.Of(SlamModel.From(model.Items, List.map fst kept, shares))
        Plain = plain (fun _ -> 0.0)
        Moved =
            fun parameter step ->
                plain (fun l ->
                    if l = largest then -step
                    elif l = free[parameter] then step
                    else 0.0)
    }

let private plainItems (model: NetworkModel) =
    NetworkModel.From(model.Items, model.Network)

let private withAbility (mean: float) (model: NetworkModel) =
    NetworkModel
        .From(model.Items, model.Network.WithAbilityMean mean)
        .WithAbilitySlopes(Seq.init model.Q.ItemCount (fun j -> 0.3 + 0.2 * float (j % 4)))

let private sampled (model: NetworkModel) : FittedModel =
    SampledNetwork(model, System.Nullable())

/// Each kind's name, whether it samples, and how it is made from a small network.
let all: (string * bool * (NetworkModel -> Subject)) list = [
    "a list", false, plainItems >> list
    "a small network", false, plainItems >> network FittedModel.Of
    "a sampled network", true, plainItems >> network sampled
    "the general ability", true, withAbility 0.0 >> network FittedModel.Of
    "a group with its own mean ability", true, withAbility 0.6 >> network FittedModel.Of
]
