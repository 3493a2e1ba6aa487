using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// What a test still has to hold: for each need, a number of items from some set. The shortest way to meet all needs is hard to
/// find, so a greedy plan stands in. The rest of a plan is the plan that follows its first item, so a test that takes only items
/// after which the plan still fits always meets its needs.
/// </summary>
/// <param name="NeedsOf">For each item, the needs that it serves.</param>
/// <param name="Lacking">For each need, how many items it still lacks.</param>
internal sealed record Blueprint(int[][] NeedsOf, int[] Lacking)
{
    public bool IsMet => Array.TrueForAll(Lacking, count => count <= 0);

    public IEnumerable<int> Unmet => Enumerable.Range(0, Lacking.Length).Where(need => Lacking[need] > 0);

    /// <summary>A least number of items for some of the attributes, which are then the needs.</summary>
    public static Blueprint Of(ItemBank bank, IEnumerable<int> attributes, int least)
    {
        var lacking = new int[bank.Model.Q.AttributeCount];
        foreach (var k in attributes)
        {
            lacking[k] = least;
        }

        return new(bank.Attributes, lacking);
    }

    /// <summary>With more needs: a count of the items that suit each.</summary>
    public Blueprint With(IReadOnlyList<(int Count, Func<int, bool> Suits)> needs) =>
        new(
            [
                .. NeedsOf.Select(
                    (own, item) =>
                        (int[])
                            [
                                .. own,
                                .. Enumerable
                                    .Range(0, needs.Count)
                                    .Where(n => needs[n].Suits(item))
                                    .Select(n => Lacking.Length + n),
                            ]
                ),
            ],
            [.. Lacking, .. needs.Select(need => need.Count)]
        );

    public Blueprint After(IEnumerable<int> items)
    {
        int[] lacking = [.. Lacking];
        foreach (var need in items.SelectMany(item => NeedsOf[item]))
        {
            lacking[need]--;
        }

        return this with
        {
            Lacking = lacking,
        };
    }

    public int Gain(int item)
    {
        var gain = 0;
        foreach (var need in NeedsOf[item])
        {
            gain += Lacking[need] > 0 ? 1 : 0;
        }

        return gain;
    }

    /// <summary>Items that meet every need, as far as those on offer can. Each serves most needs; of several, the first.</summary>
    public List<int> Plan(IEnumerable<int> offered)
    {
        var (plan, rest, queue) = (new List<int>(), After([]), new PriorityQueue<int, (int Loss, int Item)>());
        queue.EnqueueRange(offered.Where(item => Gain(item) > 0).Select(item => (item, (-Gain(item), item))));

        // Gains only fall, so an item whose gain has not fallen is still the best.
        while (queue.TryDequeue(out var item, out var known))
        {
            var gain = rest.Gain(item);
            if (gain == -known.Loss)
            {
                plan.Add(item);
                Array.ForEach(NeedsOf[item], need => rest.Lacking[need]--);
            }
            else if (gain > 0)
            {
                queue.Enqueue(item, (-gain, item));
            }
        }

        return plan;
    }

    /// <summary>The best of the items after which the plan fits in the room, or else the plan's own first.</summary>
    public (int Item, bool IsForced) Choose(int[] items, Func<int, double> merit, int room)
    {
        double[] merits = Array.ConvertAll(items, item => merit(item));
        var best = items[TensorPrimitives.IndexOfMax<double>(merits)];
        if (room > Lacking.Sum(count => Math.Max(count, 0)))
        {
            return (best, false);
        }

        var plan = Plan(items);
        bool Fits(int item) => After([item]).Plan(items.Where(other => other != item)).Count < room;

        // Each try costs a plan, so only the best few get one.
        var tries = items
            .Zip(merits)
            .Where(one => plan.Count < room || Gain(one.First) > 0)
            .OrderByDescending(one => one.Second)
            .Take(8);
        var chosen = tries.Select(one => one.First).FirstOrDefault(Fits, plan.Count > 0 ? plan[0] : best);
        return (chosen, chosen != best);
    }
}
