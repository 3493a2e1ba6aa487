module Slam.Properties.TheoremTests

open Expecto
open MathNet.Numerics.LinearAlgebra
open Slam.Core
open Slam.Generators
open Slam.Properties.Premises

let private gdina = [ ItemModel.Gdina ]
let private free = [ ItemModel.Dina; ItemModel.Dino; ItemModel.Gdina ]

let private hasFullRank (matrix: Matrix<float>) =
    TMatrix.Rank matrix = matrix.ColumnCount

/// All proportions but one, and one θ for each item group that holds a true pattern, or each main effect that those tell apart.
let private freeParameters (design: Design) =
    let groups item =
        let held =
            [ for pattern in design.Patterns -> design.Measurement.GroupOf(item, pattern) ]
            |> List.distinct

        if design.Measurement.Models[item].IsSaturated then
            held.Length
        else
            TMatrix.Rank(
                CreateMatrix.Dense(
                    held.Length,
                    1 + design.Q.Rows[item].Count,
                    fun row effect -> float (((2 * held[row] + 1) >>> effect) &&& 1)
                )
            )

    design.Patterns.Count - 1
    + Seq.sumBy groups (seq { 0 .. design.Q.ItemCount - 1 })

let private jacobianIsFull (design: Design) =
    TMatrix.JacobianRank(valuesOf design) = freeParameters design

let private several (premise: Design -> bool) (design: Design) =
    design.Patterns.Count > 1 && premise design

let private ranks = [
    classifiedLaw
        "condition A gives T-matrices of full column rank"
        300
        (designs ItemModel.All 12 6)
        [ "premise met", 0.3 ]
        (fun design ->
            // Without a third block to satisfy: any S1 and S2 whose columns are distinct.
            let theta, columns =
                TMatrix.Theta(valuesOf design), BruteForce.columns design.Measurement design.Patterns

            let proof = Conditions.AB(design.Measurement, design.Patterns).Certificate

            let first, second =
                List.splitAt (design.Q.ItemCount / 2) [ 0 .. design.Q.ItemCount - 1 ]

            let separating =
                [ List.ofSeq proof.S1; List.ofSeq proof.S2; first; second ]
                |> List.filter (fun items ->
                    let mask = List.sumBy (fun j -> 1 <<< j) items

                    columns.Length > 1
                    && (Array.distinctBy ((&&&) mask) columns).Length = columns.Length)

            [
                if separating.Length >= 2 then
                    "premise met"
            ],
            separating
            |> List.forall (
                List.map theta.Row
                >> CreateMatrix.DenseOfRowVectors
                >> TMatrix.From
                >> hasFullRank
            ))

    implication
        "A and B give a Jacobian of full column rank"
        300
        (designs ItemModel.All 8 5)
        0.2
        (several (fun design -> Conditions.AB(design.Measurement, design.Patterns).Holds))
        jacobianIsFull

    implication
        "A* and B* give it at random GDINA values, where A and B fail"
        300
        (designs gdina 8 6)
        0.1
        (fun design -> (check design).GenericAB.Certificate.Alterations.Count > 0)
        jacobianIsFull

    implication
        "A** and B** give it at random GDINA values"
        300
        (designs gdina 8 8)
        0.2
        (several (fun design -> Conditions.GenericQ(design.Q).Holds))
        jacobianIsFull

    implication
        "the DINA conditions give it with all patterns"
        200
        (designs [ ItemModel.Dina ] 8 1)
        0.2
        (fun design -> Conditions.Dina(design.Q).Holds)
        (fun design ->
            let dino = {
                design with
                    Measurement = MeasurementModel.From(design.Q, ItemModel.Dino)
            }

            CertificateVerifier.ProvesDina(design.Q, Conditions.Dina(design.Q).Certificate)
            && List.forall (withAllPatterns >> jacobianIsFull) [ design; dino ])

    implication
        "two patterns of one class make the Jacobian lose rank"
        200
        (designs free 6 6)
        0.2
        (fun design -> (check design).Classes < bigint design.Patterns.Count)
        (jacobianIsFull >> not)
]

let private algebra = [
    classifiedLaw
        "A_Q is everything exactly when Q contains the identity, and then C holds"
        400
        (designs free 6 6)
        [ "Holds", 0.2; "Fails", 0.2 ]
        (fun design ->
            let complete = Conditions.Complete design.Q

            [ string complete.Verdict ],
            complete.Holds = (EquivalenceClasses.Representatives(design.Q).Count = (1 <<< design.Q.AttributeCount))
            && complete.Holds = CertificateVerifier.ProvesComplete(design.Q, complete.Certificate)
            && (not complete.Holds
                || (BruteForce.conditionC design && (check design).ConditionC.Holds)))

    implication
        "Lemma 1: an invertible D(θ*) turns T(Θ) into T(Θ − θ* 1ᵀ)"
        100
        (designs ItemModel.All 5 6)
        0.5
        (several (fun design -> design.Q.ItemCount > 1))
        (fun design ->
            let theta = TMatrix.Theta(valuesOf design)
            let shift = Array.init theta.RowCount (fun j -> 3.0 * theta[j, 0] - float j / 2.0)
            let transformation = TMatrix.Transformation shift
            let shifted = TMatrix.From(theta.MapIndexed(fun j _ value -> value - shift[j]))

            allNear 1e-12 (shifted.Enumerate()) ((transformation * TMatrix.From theta).Enumerate())
            && near 1e-9 1.0 (transformation.Determinant()))

    law
        "T(Θ) p is P(R ⪰ r), and so determines the response distribution"
        100
        (Arbitraries.model ItemModel.All { Bounds.small with Items = 5 })
        (fun model ->
            let distribution = TMatrix.ResponseDistribution model

            let above r =
                distribution.EnumerateIndexed()
                |> Seq.sumBy (fun (struct (s, p)) -> if s &&& r = r then p else 0.0)

            let margins =
                TMatrix.From(TMatrix.Theta model)
                * CreateVector.DenseOfEnumerable model.Proportions

            allNear 1e-12 (Seq.init distribution.Count above) margins)

    law
        "the Jacobian's last column is the change in the distribution as the last θ moves"
        100
        (Arbitraries.model free { Bounds.small with Items = 5 })
        (fun model ->
            let item = model.Q.ItemCount - 1

            let group =
                model.Patterns
                |> Seq.map (fun pattern -> model.Measurement.GroupOf(item, pattern))
                |> Seq.max

            let rows =
                Array.init model.Q.ItemCount (fun j -> model.Items.Probabilities(j).ToArray())

            rows[item][group] <- rows[item][group] + 0.01

            let moved =
                SlamModel.From(
                    ItemParameters.FromProbabilities(model.Measurement, rows),
                    model.Patterns,
                    model.Proportions
                )

            let jacobian = TMatrix.Jacobian model

            let slope =
                (TMatrix.ResponseDistribution moved - TMatrix.ResponseDistribution model) / 0.01

            allNear 1e-10 slope (jacobian.Column(jacobian.ColumnCount - 1)))
]

[<Tests>]
let tests = testList "identifiability: theorems" (ranks @ algebra)
