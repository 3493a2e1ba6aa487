namespace Slam.Core;

/// <summary>The patterns that the user has ruled out, which can be neither rivals nor twins.</summary>
internal sealed class Restrictions
{
    private readonly HashSet<AttributePattern>? members;

    /// <param name="listed">The only patterns that may exist; empty allows all.</param>
    /// <param name="edges">The prerequisites that every pattern respects.</param>
    public Restrictions(ValueList<AttributePattern> listed, ValueList<Prerequisite> edges)
    {
        Edges = edges;
        Listed = listed.Count == 0 ? null : [.. listed.Where(Respects).Distinct().Order()];
        members = Listed?.ToHashSet();
    }

    public static Restrictions None { get; } = new([], []);

    /// <summary>Every allowed pattern; null without a list.</summary>
    public ValueList<AttributePattern>? Listed { get; }

    public ValueList<Prerequisite> Edges { get; }

    public bool Exist => Listed is not null || Edges.Count > 0;

    public bool Allows(AttributePattern pattern) => members?.Contains(pattern) ?? Respects(pattern);

    private bool Respects(AttributePattern pattern) =>
        Edges.All(edge => pattern.Has(edge.Before) || !pattern.Has(edge.After));
}
