/// Small simulated inputs for the command-line tests, and the tool as a process of its own.
module Slam.Tests.CommandLineExamples

open System
open System.Diagnostics
open System.IO
open System.Text.Json
open Expecto
open Slam.Core

let skills = [ "Add"; "Multiply"; "Divide" ]

/// Add > Multiply > Divide.
let chain = [ "000"; "100"; "110"; "111" ]

let private rows =
    List.replicate 4 [ "100"; "010"; "001" ] @ [ [ "110"; "011"; "101" ] ]
    |> List.concat

let private quoted (text: string) =
    "\"" + text.Replace("\"", "\"\"") + "\""

/// Writes responses.csv and q.csv drawn from these patterns, and returns the arguments that fit them.
let writeData (folder: string) (q: QMatrix) (truth: AttributePattern seq) (persons: int) : string list =
    let items =
        ItemParameters.FromRange(MeasurementModel.From(q, ItemModel.Dina), 0.1, 0.9)

    let drawn =
        Simulation.Draw(SlamModel.FromEqualShares(items, truth), persons, RandomKey 7L)

    let line (first: string) (cells: 'T seq) = first + "," + String.Join(",", cells)
    let responses = Path.Combine(folder, "responses.csv")
    let qFile = Path.Combine(folder, "q.csv")

    File.WriteAllLines(
        responses,
        line "id" (Seq.map quoted q.ItemNames)
        :: List.init persons (fun i -> line $"{i:D5}" (drawn.Responses.Row i))
    )

    File.WriteAllLines(
        qFile,
        line "item" (Seq.map quoted q.AttributeNames)
        :: List.init q.ItemCount (fun j -> line (quoted q.ItemNames[j]) (q.Rows[j].ToArray()))
    )

    [ "fit"; responses; "--q"; qFile; "--id"; "id" ]

let writeNamed (folder: string) (attributes: string list) (persons: int) : string list =
    writeData folder ((qOf rows).WithAttributeNames attributes) (patterns chain) persons

/// Three items for each of `attributes` attributes, and a few random patterns.
let writeWide (folder: string) (attributes: int) (persons: int) : string list =
    let random = Random 3

    let q =
        QMatrix.FromPatterns(
            List.init (3 * attributes) (fun j -> AttributePattern.FromAttributes(attributes, [ j / 3 ]))
        )

    let truth =
        List.init 6 (fun _ -> AttributePattern.FromBits(Array.init attributes (fun _ -> random.Next 2)))

    writeData folder q (List.distinct truth) persons

/// Runs `body` with a new folder and the arguments that fit 600 persons of the chain in it.
let withChain (body: string -> string list -> unit) : unit =
    inTempFolder (fun folder -> body folder (writeNamed folder skills 600))

let field (name: string) (json: JsonElement) : JsonElement = json.GetProperty name

let elements (name: string) (json: JsonElement) : JsonElement list =
    List.ofSeq (json.GetProperty(name).EnumerateArray())

let selected (json: JsonElement) : string list =
    elements "patterns" json |> List.map (field "pattern" >> string)

/// Every file below a folder, hidden ones included, with its bytes.
let contents (folder: string) : (string * byte array) list =
    Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
    |> Seq.map (fun file -> Path.GetRelativePath(folder, file), File.ReadAllBytes file)
    |> Seq.sortBy fst
    |> List.ofSeq

let expectRefused (parts: string list) (outcome: Outcome) : unit =
    Expect.equal outcome.Status 2 $"exit status, with standard error: {outcome.Error}"
    Expect.equal outcome.Output "" "standard output"
    Expect.isFalse (outcome.Error.Contains "   at " || outcome.Error.Contains "Exception") "a stack trace"

    for part in parts do
        Expect.stringContains outcome.Error part "the message"

/// Starts the tool from a shell that first runs `prelude`. Skips the calling test on Windows.
let startTool (prelude: string) (arguments: string list) : Process =
    if OperatingSystem.IsWindows() then
        skiptest "needs a POSIX shell"

    let tool = Path.Combine(AppContext.BaseDirectory, "Slam.Cli.dll")

    ProcessStartInfo(
        "/bin/sh",
        [ "-c"; prelude + "\nexec dotnet \"$@\""; "sh"; tool ] @ arguments,
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true
    )
    |> Process.Start

let finish (tool: Process) : Outcome =
    let error = tool.StandardError.ReadToEndAsync()
    let output = tool.StandardOutput.ReadToEnd()
    tool.WaitForExit()

    {
        Status = tool.ExitCode
        Output = output
        Error = error.Result
    }
