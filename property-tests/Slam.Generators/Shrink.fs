/// Shrinkers: each gives valid values that are strictly simpler than its argument, the boldest first.
[<RequireQualifiedAccess>]
module Slam.Generators.Shrink

open Slam.Core

let private without (index: int) (values: 'T seq) = Seq.removeAt index values |> Seq.toList

/// The indices that can be dropped from a collection that must not become empty.
let private droppable (count: int) =
    if count > 1 then [ 0 .. count - 1 ] else []

let private withoutAttribute (attribute: int) (pattern: AttributePattern) =
    AttributePattern.FromBits(without attribute (pattern.ToArray()))

let private asSet (patterns: AttributePattern seq) =
    patterns |> Seq.distinct |> Seq.sort |> ValueList.From

/// The pattern with one attribute cleared.
let pattern (pattern: AttributePattern) : AttributePattern seq =
    pattern.Attributes |> Seq.map pattern.Flip

/// The set without one pattern, or with one attribute of one pattern cleared.
let patternSet (patterns: ValueList<AttributePattern>) : ValueList<AttributePattern> seq =
    seq {
        for index in droppable patterns.Count do
            asSet (without index patterns)

        for index in 0 .. patterns.Count - 1 do
            for simpler in pattern patterns[index] do
                asSet (Seq.updateAt index simpler patterns)
    }

let private itemsOf (test: MeasurementModel) =
    Seq.zip test.Q.Rows test.Models |> Seq.toList

/// The test on those of these items that require something, if there are any.
let private testOf (original: MeasurementModel) (items: (AttributePattern * ItemModel) list) = [
    match items |> List.filter (fun (row, _) -> row.Count > 0) |> List.unzip with
    | [], _ -> ()
    | rows, models ->
        MeasurementModel.FromModels(QMatrix.FromPatterns rows, models).WithMonotonicity original.Monotonicity
]

/// The design without one attribute or item, with one entry of Q cleared, or with a simpler pattern set.
let design (design: Design) : Design seq =
    let items = itemsOf design.Measurement

    let rebuilt (items: (AttributePattern * ItemModel) list) (patterns: AttributePattern seq) = [
        for test in testOf design.Measurement items ->
            {
                Measurement = test
                Patterns = asSet patterns
            }
    ]

    seq {
        for attribute in droppable design.Q.AttributeCount do
            let narrow = withoutAttribute attribute
            yield! rebuilt [ for row, model in items -> narrow row, model ] (Seq.map narrow design.Patterns)

        for item in droppable items.Length do
            yield! rebuilt (without item items) design.Patterns

        for patterns in patternSet design.Patterns do
            { design with Patterns = patterns }

        for item, (row, model) in List.indexed items do
            for simpler in pattern row |> Seq.filter (fun simpler -> simpler.Count > 0) do
                yield! rebuilt (List.updateAt item (simpler, model) items) design.Patterns
    }

/// The matrix without one attribute or item, or with one entry cleared. No row becomes empty.
let q (q: QMatrix) : QMatrix seq =
    design {
        Measurement = MeasurementModel.From(q, ItemModel.Dina)
        Patterns = asSet [ AttributePattern.None q.AttributeCount ]
    }
    |> Seq.map _.Q

/// The prerequisites without one edge.
let hierarchy (prerequisites: Prerequisites) : Prerequisites seq =
    Seq.init prerequisites.Edges.Count (fun edge ->
        Prerequisites.From(prerequisites.AttributeCount, without edge prerequisites.Edges))

/// The test without one attribute, prerequisite or item, or with one entry of Q cleared.
let orderedTest (case: OrderedTest) : OrderedTest seq =
    let count = case.Order.AttributeCount

    let single (k: int) =
        AttributePattern.FromAttributes(count, [ k ])

    seq {
        for gone in droppable count do
            let place (k: int) = if k > gone then k - 1 else k

            let edges = [
                for before, after in List.allPairs [ 0 .. count - 1 ] [ 0 .. count - 1 ] do
                    if
                        before <> after
                        && before <> gone
                        && after <> gone
                        && (case.Order.WithPrerequisites(single after)).Has before
                    then
                        Prerequisite(place before, place after)
            ]

            for test in testOf case.Test [ for row, model in itemsOf case.Test -> withoutAttribute gone row, model ] do
                {
                    Test = test
                    Order = Prerequisites.From(count - 1, edges)
                }

        for order in hierarchy case.Order do
            { case with Order = order }

        for simpler in
            design {
                Measurement = case.Test
                Patterns = asSet [ AttributePattern.None count ]
            } do
            if simpler.Q.AttributeCount = count then
                { case with Test = simpler.Measurement }
    }

/// A design with steps, without one row, with a step made an item of its own, or with a simpler pattern set.
let stepDesign (design: Design) : Design seq =
    let steps = design.Q.Steps

    let rows = [
        for row, item in List.indexed (itemsOf design.Measurement) -> steps.ItemOf row, item
    ]

    let rebuilt (rows: (int * (AttributePattern * ItemModel)) list) =
        let owners, items = List.unzip rows

        let q =
            QMatrix.FromPatterns(List.map fst items).AsSteps(owners |> List.map (fun item -> $"Item{item + 1}"))

        {
            design with
                Measurement =
                    MeasurementModel.FromModels(q, List.map snd items).WithMonotonicity design.Measurement.Monotonicity
        }

    seq {
        for row in droppable rows.Length do
            rebuilt (without row rows)

        for row in 1 .. rows.Length - 1 do
            if fst rows[row] = fst rows[row - 1] then
                rebuilt (
                    rows
                    |> List.mapi (fun at (item, own) -> (if at >= row then item + 1 else item), own)
                )

        for patterns in patternSet design.Patterns do
            { design with Patterns = patterns }
    }

/// The booklets without one of them.
let booklets (booklets: int[] list) : int[] list seq =
    droppable booklets.Length |> Seq.map (fun booklet -> without booklet booklets)

let private rowsOf (items: ItemParameters) =
    List.init items.Measurement.Q.ItemCount (fun item -> items.Probabilities(item).ToArray())

/// The parameters with one item set to rise evenly from 0.2 to 0.8.
let itemParameters (items: ItemParameters) : ItemParameters seq =
    let rows = rowsOf items

    seq {
        for item, plain in List.indexed (rowsOf (ItemParameters.FromRange(items.Measurement, 0.2, 0.8))) do
            if rows[item] <> plain then
                ItemParameters.FromProbabilities(items.Measurement, List.updateAt item plain rows)
    }

let private withoutItem (item: int) (model: SlamModel) =
    let q = QMatrix.FromPatterns(without item model.Q.Rows)

    let test =
        MeasurementModel
            .FromModels(q, without item model.Measurement.Models)
            .WithMonotonicity(model.Measurement.Monotonicity)

    let items =
        ItemParameters.FromProbabilities(test, without item (rowsOf model.Items))

    SlamModel.From(items, model.Patterns, model.Proportions)

let private withSameItems (model: SlamModel) =
    seq {
        for index in droppable model.Patterns.Count do
            SlamModel.FromEqualShares(model.Items, without index model.Patterns)

        let even = SlamModel.FromEqualShares(model.Items, model.Patterns)

        if even <> model then
            even

        for items in itemParameters model.Items do
            SlamModel.From(items, model.Patterns, model.Proportions)
    }

/// The model without one item or pattern, with equal proportions, or with plainer item parameters.
let model (model: SlamModel) : SlamModel seq =
    Seq.append (droppable model.Q.ItemCount |> Seq.map (fun item -> withoutItem item model)) (withSameItems model)

/// The first or second half of the persons, or all but one.
let responses (responses: Responses) : Responses seq =
    let persons = [ 0 .. responses.PersonCount - 1 ]

    seq {
        if persons.Length > 2 then
            yield! List.splitInto 2 persons

        for person in droppable persons.Length do
            without person persons
    }
    |> Seq.map responses.SelectPersons

/// The scenario with fewer persons, without one item, or with a simpler model.
let scenario (scenario: Scenario) : Scenario seq =
    let answers = scenario.Responses

    seq {
        for fewer in responses answers do
            { scenario with Responses = fewer }

        for item in droppable answers.ItemCount do
            let rows = Seq.init answers.PersonCount (answers.Row >> Array.removeAt item)

            {
                Model = withoutItem item scenario.Model
                Responses = Responses.FromRows(rows).WithWeights(Seq.init answers.PersonCount answers.Weight)
            }

        for simpler in withSameItems scenario.Model do
            { scenario with Model = simpler }
    }

/// The scenario with fewer persons, though none of its groups empty, or with one group as the first.
let groups (case: GroupScenario) : GroupScenario seq =
    let count (some: Responses) =
        some.Groups.Members |> Seq.distinct |> Seq.length

    seq {
        for fewer in responses case.Grouped do
            if count fewer = case.Populations.Length then
                { case with Grouped = fewer }

        for group, own in List.indexed case.Populations do
            if own <> case.Populations.Head then
                {
                    case with
                        Populations = List.updateAt group case.Populations.Head case.Populations
                }
    }

/// The network without one of its edges.
let network (population: Network) : Network seq =
    population.Edges
    |> Seq.map (fun edge ->
        let node = population.Nodes[edge.After]
        let parents = Seq.except [ edge.Before ] node.Parents

        let fewer =
            node.WithParents(parents, (if Seq.isEmpty parents then 0.0 else node.Leak))

        Network.From(Seq.updateAt edge.After fewer population.Nodes))

/// Fewer answers, no general ability, or an edge less.
let networkScenario (case: NetworkScenario) : NetworkScenario seq =
    let (truth, plain) =
        (case.Truth, NetworkModel.From(case.Truth.Items, case.Truth.Network))

    seq {
        for fewer in responses case.Answers -> { case with Answers = fewer }

        if truth.HasGeneralAbility then
            yield { case with Truth = plain }
        else
            for simpler in network truth.Network ->
                {
                    case with
                        Truth = NetworkModel.From(truth.Items, simpler)
                }
    }
