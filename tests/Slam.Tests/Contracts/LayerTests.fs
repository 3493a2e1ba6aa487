module Slam.Tests.LayerTests

open System.IO
open Expecto

let private layers = [
    "core/Slam.Core",
    [
        "Numerics"
        "Patterns"
        "Answers"
        "Items"
        "Structure"
        "Identifiability"
        "Enumeration"
        "Sampling"
        "Tracing"
        "Posteriors"
        "Estimation"
        "Search"
        "Transitions"
        "Fitting"
        "Inference"
        "Models"
        "Verification"
        "Designs"
        "Adaptive"
    ]
    "shell/Slam.Shell",
    [
        "Files"
        "Text"
        "Input"
        "Output"
        "Summaries"
        "Running"
        "Studies"
        "Reports"
    ]
]

let private later =
    """
    class High { public const int Size = 1; }
    static class More { public static int Twice(this int value) => 2 * value; }
    partial class Shared { public static int Late => 1; }
    """

let private faults (body: string) =
    [ "Low/A.cs", $"partial class Shared {{ {body} }}"; "High/B.cs", later ]
    |> Sources.compile "Sample"
    |> Sources.againstOrder [ "Low"; "High" ]

[<Tests>]
let tests =
    testList "layers" [
        for project, folders in layers do
            let name = Path.GetFileName project

            test $"a folder of {name.Replace('.', '·')} uses only earlier ones" {
                let files = Sources.read project
                Expect.isNonEmpty files "sources"

                Sources.compile name files
                |> Sources.againstOrder folders
                |> expectNone $"""The order is {String.concat ", " folders}, but"""
            }

        for name, body in
            [
                "High", "int x = High.Size;"
                "Twice", "int x = 1.Twice();"
                "Late", "int x = Late;"
            ] do
            test $"finds a use of {name}" {
                Expect.equal (faults body) [ $"Low/A.cs(1) uses {name} of High/B.cs" ] body
            }

        test "a namesake, or a type that starts in an earlier folder, is no use of a later one" {
            Expect.isEmpty (faults "int High => 1; int X => High; Shared? other;") "faults"
        }
    ]
