namespace Slam.Core;

/// <summary>The three answers of a decision procedure.</summary>
public enum Verdict
{
    /// <summary>The step budget ran out.</summary>
    Unknown,

    /// <summary>The condition is proved.</summary>
    Holds,

    /// <summary>The condition is refuted.</summary>
    Fails,
}

/// <summary>
/// Entries of Γ turned from 0 to 1 in condition A*: the item counts as capable every pattern with all of
/// <paramref name="Has"/> and none of <paramref name="Lacks"/>. Both lie within the item's q-vector, so patterns that
/// share a parameter are altered together.
/// </summary>
/// <param name="Item">The item's index.</param>
/// <param name="Has">The attributes that the altered patterns have.</param>
/// <param name="Lacks">The attributes that they lack.</param>
public sealed record Alteration(int Item, AttributePattern Has, AttributePattern Lacks);

/// <summary>The item sets that prove a condition; <see cref="CertificateVerifier"/> checks them.</summary>
/// <param name="S1">Item indices. In a condition on Q or on all patterns, the k-th stands for attribute k.</param>
/// <param name="S2">Likewise; empty where one set is the proof.</param>
/// <param name="Alterations">The altered entries of Γ; empty except in condition A*.</param>
public sealed record Certificate(ValueList<int> S1, ValueList<int> S2, ValueList<Alteration> Alterations)
{
    /// <summary>No item sets.</summary>
    public static Certificate Empty { get; } = new([], [], []);
}

/// <summary>The answer about one condition, with its evidence. Immutable; equal by content.</summary>
/// <param name="Verdict">The answer.</param>
/// <param name="Reason">Why, in a sentence.</param>
public sealed record ConditionResult(Verdict Verdict, string Reason)
{
    /// <summary>The proof, where the condition holds and item sets prove it.</summary>
    public Certificate Certificate { get; init; } = Certificate.Empty;

    /// <summary>The pair of patterns at fault, where the condition fails because of one.</summary>
    public ValueList<AttributePattern> Patterns { get; init; } = [];

    /// <summary>The indices of the attributes at fault, where the condition fails because of them.</summary>
    public ValueList<int> Attributes { get; init; } = [];

    /// <summary>Whether the condition is proved.</summary>
    public bool Holds => Verdict == Verdict.Holds;

    /// <summary>The verdict and the reason.</summary>
    public override string ToString() => $"{Verdict}: {Reason}";

    internal static ConditionResult Proved(string reason, Certificate? certificate = null) =>
        new(Verdict.Holds, reason) { Certificate = certificate ?? Certificate.Empty };

    internal static ConditionResult Refuted(string reason, IEnumerable<int>? attributes = null) =>
        new(Verdict.Fails, reason) { Attributes = [.. attributes ?? []] };

    internal static ConditionResult RefutedBy(AttributePattern first, AttributePattern second, string reason) =>
        new(Verdict.Fails, reason) { Patterns = [first, second] };
}
