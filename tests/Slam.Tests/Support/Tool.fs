/// Runs the `slam` command inside the test process.
[<AutoOpen>]
module Slam.Tests.Tool

open System.IO
open System.Text
open System.Text.Json
open System.Threading
open Expecto
open Slam.Cli

type Outcome = {
    Status: int
    Output: string
    Error: string
} with

    /// Standard output as JSON. Fails the test unless the command succeeded.
    member outcome.Json: JsonElement =
        Expect.equal outcome.Status 0 $"exit status, with standard error: {outcome.Error}"
        JsonElement.Parse outcome.Output

let slamUntil (cancellation: CancellationToken) (arguments: string list) : Outcome =
    use output = new MemoryStream()
    use error = new StringWriter(NewLine = "\n")

    let status =
        SlamTool.Run(Array.ofList arguments, Terminal(output, error), cancellation)

    {
        Status = status
        Output = Encoding.UTF8.GetString(output.ToArray())
        Error = string error
    }

let slam (arguments: string list) : Outcome =
    slamUntil CancellationToken.None arguments
