namespace Slam.Generators

open Slam.Core

/// The largest values that a generator draws. Every size from 1 up is drawn.
type Bounds = {
    /// The most attributes, K.
    Attributes: int
    /// The most items, J. A complete Q still gets the K items it needs, and an identifiable one 3K.
    Items: int
    /// The most patterns in a set.
    Patterns: int
    /// The most persons, N.
    Persons: int
}

/// Ready-made bounds.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Bounds =
    /// K ≤ 3, J ≤ 8, at most 6 patterns and 40 persons: small enough for brute force.
    let small: Bounds = {
        Attributes = 3
        Items = 8
        Patterns = 6
        Persons = 40
    }

/// A test and the patterns that exist, without parameter values: what identifiability is a property of.
type Design = {
    /// Q and each item's model.
    Measurement: MeasurementModel
    /// Distinct patterns, in order.
    Patterns: ValueList<AttributePattern>
} with

    /// The test's Q-matrix.
    member this.Q: QMatrix = this.Measurement.Q

/// Responses and the model they were drawn from.
type Scenario = {
    /// The truth.
    Model: SlamModel
    /// The answers; some may be missing.
    Responses: Responses
}

/// Responses and the network model they were drawn from.
type NetworkScenario = {
    /// The truth.
    Truth: NetworkModel
    /// The answers; some may be missing.
    Answers: Responses
}

/// A test with the hierarchy whose patterns all exist.
type OrderedTest = {
    /// Q and each item's model.
    Test: MeasurementModel
    /// The prerequisites.
    Order: Prerequisites
}

/// Groups that share their items and patterns, and their responses.
type GroupScenario = {
    /// Each group's truth. The groups are named "1", "2" and so on.
    Populations: SlamModel list
    /// The answers, with each person's group.
    Grouped: Responses
}
