module Slam.Tests.Libraries

open System.Reflection

/// The libraries that are packed for users.
let all: Assembly list = [
    for name in [ "Slam.Core"; "Slam.Shell"; "Slam.FSharp"; "Slam.Generators" ] -> Assembly.Load name
]
