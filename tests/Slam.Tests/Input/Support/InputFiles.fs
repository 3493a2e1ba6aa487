/// Small files for the tests of the readers, and assertions on what is read from them.
module Slam.Tests.InputFiles

open System
open System.IO
open System.Text
open Expecto
open Slam.Core
open Slam.Shell

let utf8 (text: string) : byte[] = Encoding.UTF8.GetBytes text

let codePage (number: int) (text: string) : byte[] =
    CodePagesEncodingProvider.Instance.GetEncoding(number).GetBytes text

let withFile (name: string) (bytes: byte[]) (body: string -> 'T) : 'T =
    inTempFolder (fun folder ->
        let path = Path.Combine(folder, name)
        File.WriteAllBytes(path, bytes)
        body path)

let plain = InputOptions.Default

let responseTable (change: TableOptions -> TableOptions) : InputOptions =
    plain.WithResponseTable(change TableOptions.Default)

let readBytes (options: InputOptions) (responses: byte[]) (q: byte[]) : ReadResult<Dataset> =
    withFile "responses" responses (fun first ->
        withFile "q" q (fun second -> DatasetReader.Read(first, second, options)))

let readWith (options: InputOptions) (responses: string) (q: string) : ReadResult<Dataset> =
    readBytes options (utf8 responses) (utf8 q)

let read (responses: string) (q: string) : ReadResult<Dataset> = readWith plain responses q

let namedQ = "item,add,sub\na,1,0\nb,0,1\nc,1,1\n"
let bareQ = "1,0\n0,1\n1,1\n"
let cleanResponses = "a,b,c\n1,0,1\n0,1,1\n1,NA,0\n0,0,0\n"
let cleanAnswers = [ "101"; "011"; "1.0"; "000" ]

/// One string a person, with a full stop for a missing answer.
let answersOf (data: Dataset) : string list = [
    for i in 0 .. data.Responses.PersonCount - 1 -> String [| for answer in data.Responses.Row i -> ".01"[answer + 1] |]
]

let codesOf (data: Dataset) : string list = [ for warning in data.Warnings -> warning.Code ]

let expectAnswers (expected: string list) (result: ReadResult<Dataset>) : unit =
    Expect.equal (answersOf result.Value) expected "answers"

/// The result must be an error at this file, line and column, which says all these words.
let expectError (file: string, line: int, column: int) (words: string list) (result: ReadResult<'T>) : unit =
    Expect.isFalse result.IsSuccess $"should fail, but gave {result}"
    let error = result.Error
    Expect.equal (Path.GetFileName error.File, int error.Line, error.Column) (file, line, column) $"place of: {error}"
    Expect.isNotEmpty error.Remedy "remedy"

    for word in words do
        Expect.stringContains (string error) word "wording"
