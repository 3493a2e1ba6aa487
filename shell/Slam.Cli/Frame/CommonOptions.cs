using System.CommandLine;
using Slam.Core;

namespace Slam.Cli;

/// <summary>The options that every command takes.</summary>
internal sealed class CommonOptions
{
    public Option<long> Seed { get; } =
        Options.Numeric<long>(
            "--seed",
            "Seed of all random choices.",
            FitSettings.Default.Seed,
            _ => true,
            "a whole number"
        );

    public Option<int> Threads { get; } =
        Options.Integer(
            "--threads",
            "Threads to use; 0 is one a processor. The result is the same for any number.",
            0,
            0,
            1024
        );

    public Option<bool> Quiet { get; } = new("--quiet") { Description = "No progress or warnings on standard error." };

    public Option<bool> Json { get; } = new("--json") { Description = "Print one JSON document and nothing else." };

    public Option[] All => [Json, Seed, Threads, Quiet];
}
