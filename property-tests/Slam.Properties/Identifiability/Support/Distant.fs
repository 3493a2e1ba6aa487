/// A blind search for other DINA or DINO values with a model's distribution, which knows no theorem.
module Slam.Properties.Distant

open MathNet.Numerics.LinearAlgebra
open Slam.Core

let private valuesOf (model: SlamModel) = [|
    yield! Seq.take (model.Patterns.Count - 1) model.Proportions

    for item in 0 .. model.Q.ItemCount - 1 do
        yield! model.Items.Probabilities item
|]

/// None unless the shares are positive and each item's two probabilities are in order.
let private modelOf (like: SlamModel) (values: float[]) =
    let free, items = Array.splitAt (like.Patterns.Count - 1) values

    let shares, rows =
        Array.append free [| 1.0 - Array.sum free |], Array.chunkBySize 2 items

    if
        Array.forall ((<) 0.0) shares
        && rows
           |> Array.forall (fun row -> 0.0 < row[0] && row[0] < row[1] && row[1] < 1.0)
    then
        Some(SlamModel.From(ItemParameters.FromProbabilities(like.Measurement, rows), like.Patterns, shares))
    else
        None

/// Levenberg and Marquardt's method from a start. True if it ends far from the truth, with the truth's distribution.
let finds (truth: SlamModel) (start: SlamModel) : bool =
    let target = TMatrix.ResponseDistribution truth

    let miss (model: SlamModel) =
        TMatrix.ResponseDistribution model - target

    // It is only as deep as its steps.
    // fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
    let rec descend (model: SlamModel) (damping: float) (steps: int) =
        let own = miss model

        if own.L2Norm() < 1e-13 then
            Array.exists2 (fun a b -> abs (a - b) > 0.01) (valuesOf model) (valuesOf truth)
        elif steps = 0 || damping > 1e3 then
            false
        else
            let jacobian = TMatrix.Jacobian model

            let normal =
                jacobian.TransposeThisAndMultiply jacobian
                + damping * Matrix<float>.Build.DenseIdentity jacobian.ColumnCount

            let change = normal.Solve(jacobian.TransposeThisAndMultiply own)

            match modelOf truth (Array.map2 (-) (valuesOf model) (change.ToArray())) with
            | Some next when (miss next).L2Norm() < own.L2Norm() ->
                descend next (max 1e-14 (damping / 10.0)) (steps - 1)
            | _ -> descend model (damping * 10.0) (steps - 1)

    descend start 1e-3 60
