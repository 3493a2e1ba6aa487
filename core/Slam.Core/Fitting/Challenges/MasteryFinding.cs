namespace Slam.Core;

/// <summary>How far the data fix the share of persons who master an attribute.</summary>
public enum MasteryStatus
{
    /// <summary>No rival that fits as well moves it materially.</summary>
    Settled,

    /// <summary>Some rival does, or none was tried.</summary>
    Unsettled,

    /// <summary>The test cannot show the attribute for some persons, however many take it.</summary>
    Undetermined,
}

/// <summary>The share of persons who master an attribute, and how far it can be trusted.</summary>
/// <param name="Share">As <see cref="AttributeMastery.Share"/>.</param>
/// <param name="StandardError">Its sampling error if the model is true.</param>
/// <param name="Status">Whether it survived the challenges.</param>
/// <param name="Reason">Why it is not settled; empty if it is.</param>
public sealed record MasteryFinding(double Share, Reported<double> StandardError, MasteryStatus Status, string Reason);
