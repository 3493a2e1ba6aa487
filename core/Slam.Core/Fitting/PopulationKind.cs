namespace Slam.Core;

/// <summary>How the patterns are spread over the persons.</summary>
public enum PopulationKind
{
    /// <summary>Chosen from the data; the list in a close call.</summary>
    Auto,

    /// <summary>A list of the patterns that exist, as in the paper.</summary>
    Patterns,

    /// <summary>A general ability and a graph among the attributes, for patterns too many to list.</summary>
    Network,
}
