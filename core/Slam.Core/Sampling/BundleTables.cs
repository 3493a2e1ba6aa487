using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>
/// For each state of each bundle of one person, the logarithm of the chance of all its answers. A flip then costs the same
/// however many items of a skill were answered. A working buffer of one thread.
/// </summary>
internal sealed class BundleTables(NetworkTables tables)
{
    /// <summary>The values, unless items depend on the ability.</summary>
    public float[] Plain { get; private set; } = [];

    /// <summary>The same at each point, if they do.</summary>
    public AbilityLanes[] ByAbility { get; private set; } = [];

    public bool HasAbility { get; } = tables.Model.HasGeneralAbility;

    /// <summary>The value for a person of about mean ability.</summary>
    public float Typical(int state) => HasAbility ? ByAbility[state][AbilityLanes.Count / 2] : Plain[state];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(PersonGraph graph)
    {
        if (HasAbility)
        {
            ByAbility = Summed(graph, tables.AbilityAnswers, ByAbility);
        }
        else
        {
            Plain = Summed(graph, tables.Answers, Plain);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T[] Summed<T>(PersonGraph graph, T[] byCell, T[] buffer)
        where T : System.Numerics.IAdditionOperators<T, T, T>
    {
        var sums = buffer.Length < graph.StateCount ? new T[2 * graph.StateCount] : buffer;
        var (cells, bundles, bundleOf) = (graph.FirstCells, graph.Bundles, graph.BundleOf);
        sums.AsSpan(0, graph.StateCount).Clear();
        for (int answer = 0, count = graph.AnswerCount; answer < count; answer++)
        {
            var (bundle, cell) = (bundles[bundleOf[answer]], cells[answer]);
            foreach (ref var sum in sums.AsSpan(bundle.FirstState, bundle.StateCount))
            {
                sum += byCell[cell];
                cell += 2;
            }
        }

        return sums;
    }
}
