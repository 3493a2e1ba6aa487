module Slam.Tests.ReleasedApiTests

open System.IO
open System.Reflection
open Expecto

/// What a change from one C# source to another takes from its callers.
let private lostBetween (before: string) (after: string) =
    let describe source =
        use image = new MemoryStream()
        let result = (Sources.compile "Sample" [ ("Sample.cs", source) ]).Emit image
        Expect.isTrue result.Success $"%A{result.Diagnostics}"
        Surface.describe (Assembly.Load(image.ToArray()))

    Surface.lost (describe before) (describe after)

let private released =
    """
    public class A { public int Size { get; init; } public string Name(int count, int from = 0) => ""; }
    public abstract class B { public abstract void Run(); }
    public enum C { One, Two }
    """

let private breaks = [
    "a removed member", "public int Size { get; init; }", ""
    "a retyped member", "int Size", "long Size"
    "a lost setter", "init;", ""
    "a renamed parameter", "int count", "int number"
    "a new optional parameter", "from = 0", "from = 0, int to = 0"
    "another default", "from = 0", "from = 1"
    "a result that may be null", "string Name", "string? Name"
    "a new required member", "public int Size", "public required int Age { get; init; } public int Size"
    "a new abstract member", "void Run();", "void Run(); public abstract void Stop();"
    "a sealed class", "public class A", "public sealed class A"
    "a renumbered enumeration", "One, Two", "Zero, One, Two"
]

[<Tests>]
let tests =
    testList "released API" [
        for library in Libraries.all do
            let name = library.GetName().Name

            test $"{name.Replace('.', '·')} keeps all that was released" {
                let baseline =
                    File.ReadAllLines(Path.Combine(__SOURCE_DIRECTORY__, "released-api", $"{name}.txt"))

                Expect.isNonEmpty baseline "the baseline"
                expectNone "Callers of the release rely on these" (Surface.lost baseline (Surface.describe library))
            }

        for name, old, changed in breaks do
            test $"{name} is a break" { Expect.isNonEmpty (lostBetween released (released.Replace(old, changed))) name }

        test "additions are no break" {
            let added =
                released
                    .Replace("Two", "Two, Three")
                    .Replace("public int Size", "public int Age { get; init; } public int Size")

            Expect.isEmpty (lostBetween released (added + "public record D(int Size);")) "lost"
        }

        test "an F# record's fields and a union's cases are each one fact" {
            Expect.contains
                (Surface.factsOf typeof<Slam.FSharp.NamedHierarchy>)
                "record fields: [Groups, Edges]"
                "record"

            Expect.contains
                (Surface.factsOf typeof<Slam.FSharp.Condition>)
                "union cases: [Holds, Fails, Unknown]"
                "union"
        }
    ]
