// Writes Fixtures/. Run by .ci/record-outputs, which builds the release with a salt in every random stream.
#load "Support/Situations.fs" "Support/Drift.fs"

open System.IO
open System.IO.Compression
open System.Text.Json
open Slam.Cli
open Slam.Tests

/// A drawn figure may drift `margin` times as far as it ever did under `salts` other streams.
let salts, margin = 24, 3.0

let work = fsi.CommandLineArgs[1]

/// Salt 0 is the release itself. Outputs stay in the work folder, so an interrupted run goes on.
let output (situation: Situations.Situation) (saved: string) (salt: int) (command: string) =
    let folder = Path.Combine(work, situation.Name)
    let file = Path.Combine(folder, $"{command}-{salt}.json")

    if not (File.Exists file) then
        Slam.Core.Salt.Value <- uint64 salt * 0x2545F4914F6CDD1DUL
        use text = new MemoryStream()
        let arguments = Array.ofList (Situations.arguments situation folder saved command)

        if Tool.Run(arguments, text) <> 0 then
            failwith $"{command} failed on {situation.Name}."

        File.WriteAllBytes(file, text.ToArray())

    JsonElement.Parse(File.ReadAllText file)

for situation in Situations.situations do
    let target = Path.Combine(__SOURCE_DIRECTORY__, "Fixtures", situation.Name)

    let path name =
        Path.Combine(Directory.CreateDirectory(target).FullName, name)

    Situations.writeInputs situation (Directory.CreateDirectory(Path.Combine(work, situation.Name)).FullName)
    let run = output situation (path "fit.json")
    File.WriteAllText(path "fit.json", JsonSerializer.Serialize(run 0 "fit") + "\n")

    for command in List.tail Situations.commands do
        use zipped =
            new GZipStream(File.Create(path $"{command}.json.gz"), CompressionLevel.SmallestSize)

        JsonSerializer.Serialize(zipped, run 0 command)

    let drifts (salt: int) = [
        for command in Situations.commands do
            yield! Map.toList (Drift.between command (run 0 command) (run salt command))
    ]

    let tolerances = [
        for name, values in List.collect drifts [ 1..salts ] |> List.groupBy fst |> List.sort do
            let tolerance = margin * List.max (List.map snd values)

            if tolerance > Drift.exact then
                name, tolerance
    ]

    File.WriteAllLines(path "tolerances.tsv", [ for name, tolerance in tolerances -> $"{name}\t%.3g{tolerance}" ])

    // Further streams show how often an honest change of stream would fail.
    for salt in salts + 1 .. salts + 6 do
        for fault in Drift.faults (Map tolerances) (Map(drifts salt)) do
            printfn $"{situation.Name}, held-out salt {salt}: {fault}"
