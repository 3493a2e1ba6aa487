module Slam.Tests.ValueTests

// The recursion here is only as deep as types and values nest.
// fsharplint:disable EnsureTailCallDiagnosticsInRecursiveFunctions

open System
open System.Collections
open System.Text.Json
open Expecto
open Microsoft.FSharp.Reflection
open Slam.Core
open Slam.Shell
open Slam.FSharp

let private valueTypes =
    Libraries.all
    |> List.collect (fun library -> List.ofArray (library.GetExportedTypes()))
    |> List.filter (fun t ->
        let isStatic = t.IsAbstract && t.IsSealed

        not (
            isStatic
            || t.IsEnum
            || t.IsInterface
            || t.IsAssignableTo typeof<exn>
            || List.contains t Values.notValues
        ))
    |> List.map Values.publicTypeOf
    |> List.distinct

let private made = [ for n in [ 0; 0; 1 ] -> lazy (Values.samples n) ]

/// Up to 30 samples of a type from each of the two equal makes and the different one, spread over all that there are.
let private samplesOf (t: Type) = [
    for make in made ->
        let all = [
            for owner, value in make.Value do
                if owner = t then
                    value
        ]

        if all.IsEmpty then
            failtest (
                $"{t.Name} has no sample. Add a value of it, or one that holds it, to a list in "
                + "tests/Slam.Tests/Contracts/Support/Values.fs; or, if it is no value, add it to `notValues` there."
            )

        all |> List.chunkBySize (1 + all.Length / 30) |> List.map List.head
]

/// Whether two values look the same through their public properties, whatever Equals says.
let rec private alike (one: obj) (other: obj) =
    match
        (if isNull one || isNull other then
             [], []
         else
             Values.partsOf one, Values.partsOf other)
    with
    | [], [] -> obj.Equals(one, other) || (one :? IEnumerable && not (one :? string))
    | left, right ->
        left.Length = right.Length
        && List.forall2 (fun (a, x) (b, y) -> a = b && alike x y) left right

/// Every way of asking whether two values of a type are equal must give this answer.
let private expectEquality (expected: bool) (one: obj) (other: obj) =
    let rec declaring (t: Type) =
        if t.IsVisible && t.BaseType <> t.DeclaringType then
            t
        else
            declaring t.BaseType

    let t = declaring (one.GetType())

    let ask (name: string) (parameters: Type array) (target: obj) (arguments: obj array) = [
        match t.GetMethod(name, parameters) with
        | null -> ()
        | method ->
            if t.IsInstanceOfType other then
                name, unbox<bool>(method.Invoke(target, arguments))
    ]

    let answers = [
        yield "Equals(object)", one.Equals other
        yield "Equals(object), reversed", other.Equals one
        yield! ask "Equals" [| t |] one [| other |]
        yield! ask "op_Equality" [| t; t |] null [| one; other |]
        for name, differ in ask "op_Inequality" [| t; t |] null [| one; other |] do
            yield name, not differ
        match one with
        | :? IComparable as ordered when t.IsInstanceOfType other -> yield "CompareTo", ordered.CompareTo other = 0
        | _ -> ()
        if expected then
            yield "GetHashCode", one.GetHashCode() = other.GetHashCode()
    ]

    for name, answer in answers do
        if answer <> expected then
            failtest $"""{name} takes {one} and {other} for {(if answer then "equal" else "different")}"""

/// Values made twice are equal, values that look different are not, and none equals null or another type.
let private expectContract (first: obj list) (again: obj list) (others: obj list) =
    List.iter2 (expectEquality true) first again

    for one in first do
        expectEquality true one one
        Expect.isFalse (one.Equals null || one.Equals(obj ())) "null, or another type"

    let different =
        List.allPairs first (again @ others)
        |> List.filter (fun (one, other) -> not (alike one other && one.Equals other))

    Expect.isNonEmpty different "the samples for n = 0 and n = 1 in Values.fs must differ"

    for one, other in different do
        expectEquality false one other

let private json (value: 'T) = JsonSerializer.Serialize value

[<Tests>]
let tests =
    testList "values" [
        for t in valueTypes do
            test $"{t.Name} is equal by content" {
                let makes = samplesOf t
                expectContract makes[0] makes[1] makes[2]
            }

            test $"{t.Name} can be serialised" {
                for value in (samplesOf t)[2] do
                    // The serialiser finds a union's converter only under the union's own type, not a case's.
                    let declared = if FSharpType.IsUnion t then t else value.GetType()
                    JsonElement.Parse(JsonSerializer.Serialize(value, declared)) |> ignore
            }

        test "every value of the C# libraries prints in a screen or two" {
            for t, value in made[2].Value |> List.distinctBy fst do
                if
                    t.Assembly.GetName().Name <> "Slam.FSharp"
                    && t.Assembly.GetName().Name <> "Slam.Generators"
                    && not (value :? IEnumerable)
                then
                    let text = Expect.wantSome (Show.tryText value) t.Name

                    Expect.isTrue
                        (text.Trim() <> "" && text <> t.FullName)
                        $"{t.Name} needs a ToString, or a table in Show.fs"

                    Expect.isLessThan (text.Split('\n').Length) 200 t.Name
        }

        test "the contract refuses a type that is equal by reference" {
            let makes = [ for size in [ 1; 1; 2 ] -> [ box (ResizeArray [ size ]) ] ]
            Expect.throwsT<AssertException> (fun () -> expectContract makes[0] makes[1] makes[2]) "ResizeArray"
        }

        test "what is absent is serialised as null, beside the reason" {
            Expect.equal (json (Reported.Of 0.5)) """{"IsAvailable":true,"Value":0.5,"Reason":""}""" "available"

            Expect.equal
                (json (Reported<float>.Not "why"))
                """{"IsAvailable":false,"Value":null,"Reason":"why"}"""
                "withheld"

            Expect.equal
                (JsonSerializer.Serialize(ReadResult.Success 1, JsonSerializerOptions.Web))
                """{"isSuccess":true,"value":1,"error":null}"""
                "a read, in the caller's style of names"

            Expect.equal (json (Fails "why")) """{"Case":"Fails","Reason":"why"}""" "a union"
        }

        test "item parameters are serialised with their values" {
            let items =
                ItemParameters.FromRange(Q.parse [ "1" ] |> Q.under ItemModel.Dina, 0.25, 0.75)

            Expect.stringEnds (json items) "\"Probabilities\":[[0.25,0.75]]}" "values"
        }

        test "a count of classes is serialised as a number" {
            let report =
                Identifiability.CheckAll(Q.parse [ "10"; "01" ] |> Q.under ItemModel.Dina)

            Expect.equal (JsonElement.Parse(json report).GetProperty("Classes").GetInt32()) 4 "classes"
        }
    ]
