module Slam.Properties.Program

open Expecto

[<EntryPoint>]
let main arguments =
    printfn $"The laws run with {replay}."
    runTestsInAssemblyWithCLIArgs [] arguments
