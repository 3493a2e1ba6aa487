using Slam.Core;

namespace Slam.Shell;

/// <summary>A fit with what a reader needs to judge and repeat it: what <c>fit.json</c> holds. Immutable; equal by content.</summary>
public sealed record Analysis
{
    /// <summary>The selected model.</summary>
    public required Fit Fit { get; init; }

    /// <summary>The hash of the answers, weights and Q that were fitted; empty if it is not known.</summary>
    public string InputHash { get; init; } = "";

    /// <summary>The version of Slam that computed the fit.</summary>
    public string SoftwareVersion { get; init; } = Software.Version;

    /// <summary>The warnings about the data.</summary>
    public ValueList<Warning> InputWarnings { get; init; } = [];

    /// <summary>The warnings about the data, then those of the fit.</summary>
    public ValueList<Warning> Warnings => [.. InputWarnings, .. Fit.Warnings];

    /// <summary>The analysis of a fit whose data are not at hand.</summary>
    public static Analysis FromFit(Fit fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return new() { Fit = fit };
    }

    /// <summary>A one-line summary.</summary>
    public override string ToString() => Fit.ToString();
}
