using Slam.Core;

namespace Slam.Shell;

/// <summary>
/// A fit with what a reader needs to judge and repeat it: what <c>fit.json</c> holds. Immutable; equal by content.
/// </summary>
public sealed partial record Analysis
{
    /// <summary>The selected model.</summary>
    public required Fit Fit { get; init; }

    /// <summary>The check of the selected set, by <see cref="FitVerdict.Of"/>.</summary>
    public required IdentifiabilityReport Identifiability { get; init; }

    /// <summary>The hash of the answers, weights and Q that were fitted; empty if it is not known.</summary>
    public string InputHash { get; init; } = "";

    /// <summary>
    /// The hash of the answers and weights alone, shared by fits under other Q-matrices; empty if not known.
    /// </summary>
    public string ResponsesHash { get; init; } = "";

    /// <summary>The version of Slam that computed the fit.</summary>
    public string SoftwareVersion { get; init; } = Software.Version;

    /// <summary>How often each pattern and prerequisite is selected, after <see cref="WithBootstrap"/>.</summary>
    public Reported<Bootstrap> Bootstrap { get; init; } = BootstrapJson.None;

    /// <summary>How well the fit and its rivals predict held-out answers, after <see cref="WithCrossValidation"/>.</summary>
    public Reported<CrossValidation> CrossValidation { get; init; } = PredictionJson.None;

    /// <summary>The warnings about the data.</summary>
    public ValueList<Warning> InputWarnings { get; init; } = [];

    /// <summary>The warnings about the data, then those of the fit.</summary>
    public ValueList<Warning> Warnings => [.. InputWarnings, .. Fit.Warnings];

    /// <summary>The hash of the answers without the persons who do not count; empty if all count, or if not known.</summary>
    internal string CountedHash { get; init; } = "";

    /// <summary>How the files were understood, from <see cref="Dataset.Reading"/>.</summary>
    internal string Reading { get; init; } = "";

    /// <summary>The columns that the survey design was read from, so that later commands can read it again.</summary>
    internal DesignColumns DesignColumns { get; init; } = DesignColumns.None;

    /// <summary>Rechecks every claim, by code that shares nothing with the estimators and the searches.</summary>
    /// <param name="data">The data that were fitted. Without them, what rests on the responses is unchecked.</param>
    public Verification Verify(Dataset? data = null)
    {
        Require.That(data is null || data.Q == Fit.Model.Q, nameof(data), "Must have the fit's Q.");
        Doubt? Hash(string saved, string found) =>
            saved.Length == 0
                ? Doubt.Open("The fit does not say which responses it was made from.")
                : Doubt.Unless(
                    saved == found,
                    "These are not the responses and Q that were fitted, or were read differently."
                );
        var input = Claim.Of(
            "input",
            "These are the responses and Q that were fitted.",
            data is null
                ? [Doubt.NoResponses]
                : [Hash(InputHash, data.InputHash), Hash(ResponsesHash, data.ResponsesHash)]
        );
        Claim[] Resampled(string name, bool ran) =>
            ran ? [Claim.Unchecked(name, "Only running it again would check it.")] : [];
        return new([
            input,
            .. Verification.Of(Fit, Identifiability, data?.Responses).Claims,
            .. Resampled("chosen-models", Fit.ChosenItems.Count > 0),
            .. Resampled("bootstrap", Bootstrap.IsAvailable),
            .. Resampled("cross-validation", CrossValidation.IsAvailable),
        ]);
    }

    /// <summary>A one-line summary.</summary>
    public override string ToString() => Fit.ToString();
}
