namespace Slam.Core;

/// <summary>The kinds of step in a search over patterns.</summary>
public enum SearchMove
{
    /// <summary>Patterns that others can stand in for were removed.</summary>
    Drop,

    /// <summary>Patterns moved to where their persons' answers fit best.</summary>
    Relocate,

    /// <summary>A pattern gave all or a part of its share to a neighbour.</summary>
    Edit,

    /// <summary>An attribute was given to all patterns, or to none.</summary>
    Relabel,

    /// <summary>The set was shaken and searched again.</summary>
    Restart,
}

/// <summary>What happened in one step of a search.</summary>
/// <param name="Move">The kind of step.</param>
/// <param name="Gain">The fall of the criterion; 0 after a restart that found nothing better.</param>
public sealed record SearchStep(SearchMove Move, double Gain);
