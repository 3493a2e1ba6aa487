module Slam.Tests.OutputFolderTests

open System
open System.IO
open System.Threading
open Expecto
open Slam.Shell
open Slam.Tests.CommandLineExamples

let private put (output: OutputFolder) (name: string) (text: string) =
    output.WriteText(name, fun writer -> writer.Write text)

/// Runs `body` on a folder that holds earlier results, and expects exactly those files afterwards.
let private expectUntouched (body: string -> unit) =
    inTempFolder (fun folder ->
        File.WriteAllText(Path.Combine(folder, "a.txt"), "earlier a")
        File.WriteAllText(Path.Combine(folder, "b.txt"), "earlier b")
        let before = contents folder
        body folder
        Expect.equal (contents folder) before "the folder")

let private needsPosix () =
    if OperatingSystem.IsWindows() then
        skiptest "needs POSIX links and permissions"

[<Tests>]
let tests =
    testList "output folder" [
        test "files take their names only at the commit" {
            inTempFolder (fun folder ->
                let target = Path.Combine(folder, "a.txt")
                File.WriteAllText(target, "earlier")
                use output = OutputFolder.Open(folder, [ "a.txt" ], [])
                put output "a.txt" "new"
                put output "figures/b.txt" "new"
                Expect.equal (File.ReadAllText target) "earlier" "before"
                output.Commit()
                Expect.equal (contents folder) [ "a.txt", "new"B; Path.Combine("figures", "b.txt"), "new"B ] "after")
        }

        test "a file that cannot be replaced costs neither the earlier results nor the new ones" {
            inTempFolder (fun folder ->
                let names = [ "a.txt"; "b.txt"; "c.txt"; "d.txt" ]
                File.WriteAllText(Path.Combine(folder, "a.txt"), "earlier")
                File.WriteAllText(Path.Combine(folder, "d.txt"), "earlier")

                using (OutputFolder.Open(folder, names, [])) (fun output ->
                    names |> List.iter (fun name -> put output name name)

                    // On any system, a folder is as much in the way as a file that Excel holds on Windows.
                    Directory.CreateDirectory(Path.Combine(folder, "c.txt")) |> ignore

                    Expect.throwsC output.Commit (fun problem ->
                        Expect.isTrue (problem :? IOException) $"{problem}"
                        Expect.stringContains problem.Message "c.txt'" "the file"
                        Expect.stringContains problem.Message "unsaved-1" "the new results"))

                let unsaved = [
                    for name in names -> Path.Combine("unsaved-1", name), Text.Encoding.UTF8.GetBytes name
                ]

                Expect.equal (contents folder) ([ "a.txt", "earlier"B; "d.txt", "earlier"B ] @ unsaved) "the folder")
        }

        test "file names keep their vowels, and differ under any normalisation" {
            let names = FileNames()

            for id in [ "किरण"; "สมศักดิ์"; "Zo\u00EB" ] do
                Expect.equal (names.Next id) id "kept"

            let equivalent = [
                "\uD55C"
                "\u1112\u1161\u11AB"
                "Zoe\u0308"
                "\u0958"
                "\u0915\u093C"
                "\uF900"
                "\u8C48"
                "\u0E01\u0E38\u0E48"
                "\u0E01\u0E48\u0E38"
            ]

            let given = "Zo\u00EB" :: [ for id in equivalent -> (names.Next id).Normalize() ]
            Expect.equal (List.distinct given) given "distinct"
        }

        test "a label is never cut inside a character" {
            for width in 30.0..7.0..200.0 do
                let label = SvgCanvas.Fit("a" + String.replicate 20 "😀", 12.0, width)
                Expect.equal (label.Replace("😀", "").Replace("a", "")) "…" $"what is not whole in {label}"
        }

        test "a failure in the second file leaves both earlier files and names the place" {
            expectUntouched (fun folder ->
                use output = OutputFolder.Open(folder, [ "a.txt"; "b.txt" ], [])
                put output "a.txt" "new"

                let fill (stream: Stream) =
                    stream.WriteByte 1uy
                    raise (IOException "No space left on device")

                Expect.throwsC (fun () -> output.Write("b.txt", fill)) (fun problem ->
                    Expect.stringContains problem.Message "b.txt': No space left on device" "message"))
        }

        test "cancelling removes unfinished files at once and prevents the commit" {
            expectUntouched (fun folder ->
                use source = new CancellationTokenSource()
                use output = OutputFolder.Open(folder, [ "a.txt" ], [], source.Token)
                put output "a.txt" "new"
                source.Cancel()
                Expect.hasLength (Directory.GetFiles folder) 2 "files"
                Expect.throwsT<OperationCanceledException> output.Commit "commit")
        }

        test "what a killed run left here is removed, and what may be a living run's is not" {
            inTempFolder (fun folder ->
                let leave (scope: string) (id: int) =
                    let name = $".a.txt.{scope}-{id}-ff.slam-tmp"
                    File.WriteAllText(Path.Combine(folder, name), "half")
                    name

                // None of these is locked, as on a file system without locks.
                leave Processes.Scope Int32.MaxValue |> ignore
                let living = [ leave Processes.Scope Environment.ProcessId; leave "another" Int32.MaxValue ]
                use first = OutputFolder.Open(folder, [ "a.txt" ], [])
                use second = OutputFolder.Open(folder, [ "a.txt" ], [])
                put first "a.txt" "first"
                put second "a.txt" "second"
                second.Commit()
                first.Commit()
                let expected = ("a.txt", "first"B) :: [ for name in living -> name, "half"B ]
                Expect.equal (List.sort (contents folder)) (List.sort expected) "the folder")
        }

        test "a symbolic link and a named pipe are written through, and stay" {
            needsPosix ()

            inTempFolder (fun folder ->
                let at (name: string) = Path.Combine(folder, name)
                Directory.CreateDirectory(at "elsewhere") |> ignore
                File.WriteAllText(at "elsewhere/real.txt", "earlier")
                File.CreateSymbolicLink(at "link", "elsewhere/real.txt") |> ignore
                File.CreateSymbolicLink(at "dangling", "elsewhere/new.txt") |> ignore
                use maker = Diagnostics.Process.Start("mkfifo", [ at "pipe" ])
                maker.WaitForExit()

                let piped =
                    Tasks.Task.Run(fun () ->
                        use reader =
                            new StreamReader(
                                File.Open(at "pipe", FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
                            )

                        reader.ReadToEnd())

                let names = [ "link"; "dangling"; "pipe" ]
                use output = OutputFolder.Open(folder, names, [])
                names |> List.iter (fun name -> put output name name)
                Expect.equal (File.ReadAllText(at "link")) "earlier" "before the commit"
                output.Commit()
                Expect.equal (contents (at "elsewhere")) [ "new.txt", "dangling"B; "real.txt", "link"B ] "the files"
                Expect.isNotNull (FileInfo(at "link").LinkTarget) "the link"
                Expect.equal (FileInfo(at "pipe").Length) 0L "the pipe is no file"
                Expect.equal piped.Result "pipe" "what the pipe carried")
        }

        test "a folder made for results that never came is removed" {
            inTempFolder (fun folder ->
                OutputFolder.Open(Path.Combine(folder, "new", "deeper"), [ "a.txt" ], []).Dispose()
                Expect.isEmpty (Directory.GetFileSystemEntries folder) "entries")
        }

        test "an input is refused by any path that leads to it" {
            needsPosix ()

            inTempFolder (fun folder ->
                let at (name: string) = Path.Combine(folder, name)
                Directory.CreateDirectory(at "data") |> ignore
                File.WriteAllText(at "data/a.txt", "input")
                Directory.CreateSymbolicLink(at "alias", "data") |> ignore
                File.CreateSymbolicLink(at "link.txt", "alias/a.txt") |> ignore

                for out, input in [ "data/../data/", "data/a.txt"; "alias", "data/a.txt"; "data", "link.txt" ] do
                    Expect.throwsT<OutputRefusedException>
                        (fun () -> OutputFolder.Open(at out, [ "a.txt" ], [ at input ]).Dispose())
                        $"{out} with {input}"

                use output = OutputFolder.Open(at "data", [], [ at "link.txt" ])
                Expect.throwsT<OutputRefusedException> (fun () -> put output "a.txt" "new") "a name given late")
        }

        test "a file that was made private stays private" {
            needsPosix ()

            inTempFolder (fun folder ->
                let target = Path.Combine(folder, "a.txt")
                let mode = UnixFileMode.UserRead ||| UnixFileMode.UserWrite
                File.WriteAllText(target, "earlier")
                File.SetUnixFileMode(target, mode)
                use output = OutputFolder.Open(folder, [ "a.txt" ], [])
                put output "a.txt" "new"
                output.Commit()
                Expect.equal (File.GetUnixFileMode target) mode "mode")
        }
    ]
