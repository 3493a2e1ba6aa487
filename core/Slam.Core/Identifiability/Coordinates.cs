using System.Numerics;

namespace Slam.Core;

/// <summary>
/// The free parameters of some patterns and items: each pattern's share, and then, item by item, a probability for each
/// combination that holds a pattern, or the main effects that those combinations tell apart.
/// </summary>
internal sealed class Coordinates
{
    private readonly int patterns;
    private readonly ItemSteps steps;

    public Coordinates(
        MeasurementModel test,
        IReadOnlyList<AttributePattern> patterns,
        IEnumerable<int> items,
        ItemSteps steps
    )
    {
        (this.patterns, this.steps, Count, Items) = (patterns.Count, steps, patterns.Count, new Item[test.Q.ItemCount]);
        foreach (var j in items)
        {
            int[] combinations = [.. patterns.Select(pattern => test.GroupOf(j, pattern))];
            var (first, isFree, trials) = (Count, test.Models[j].IsSaturated, new double[test.GroupCount(j)]);
            Array.ForEach(combinations, combination => trials[combination] = 1);
            int[] own = isFree
                ? [.. combinations.Distinct().Order()]
                : [.. MainEffectModel.Design(trials).Basis.Order()];
            int[] Columns(int combination) =>
                isFree
                    ? Array.BinarySearch(own, combination) is >= 0 and var at
                        ? [first + at]
                        : []
                    :
                    [
                        .. own.Index()
                            .Where(effect => ((((combination << 1) | 1) >> effect.Item) & 1) == 1)
                            .Select(effect => first + effect.Index),
                    ];
            Items[j] = new(
                combinations,
                [.. Enumerable.Range(0, trials.Length).Select(Columns)],
                isFree ? Link.Identity : test.Models[j].Link
            );
            Count += own.Length;
        }
    }

    /// <summary>The shares count without their sum, which makes one parameter more than are free.</summary>
    public int Count { get; }

    /// <summary>By the item's index; null for those that were left out.</summary>
    public Item?[] Items { get; }

    /// <summary>
    /// The gradient of a booklet's generating polynomial Σ p Π (1 + z θ). Its first entries are each pattern's product. At
    /// random z the gradients span the rows of the Jacobian of the booklet's answers.
    /// </summary>
    /// <param name="booklet">The items.</param>
    /// <param name="z">A number for each.</param>
    /// <param name="shares">The patterns' shares.</param>
    /// <param name="values">By item and combination: θ, and its derivative on the item's link.</param>
    public T[] Gradient<T>(ValueList<int> booklet, T[] z, T[] shares, (T Theta, T Slope)[][] values)
        where T : IAdditionOperators<T, T, T>, IMultiplyOperators<T, T, T>, IMultiplicativeIdentity<T, T>
    {
        var (row, before, tails, factors, one) = (
            new T[Count],
            new T[z.Length],
            new T[z.Length + 1],
            new T[z.Length],
            T.MultiplicativeIdentity
        );
        for (var l = 0; l < patterns; l++)
        {
            // An item's factor is 1 + θ₁(z₁ + θ₂(z₂ + …)) over its steps; the tails are the brackets.
            T Theta(int at) => values[booklet[at]][Items[booklet[at]]!.Combinations[l]].Theta;
            for (var at = z.Length - 1; at >= 0; at--)
            {
                tails[at] = steps.IsLater(booklet[at] + 1) ? z[at] + (Theta(at + 1) * tails[at + 1]) : z[at];
                factors[at] = steps.IsLater(booklet[at]) ? one : one + (Theta(at) * tails[at]);
            }

            row[l] = one;
            for (var at = 0; at < z.Length; at++)
            {
                before[at] = steps.IsLater(booklet[at]) ? before[at - 1] * Theta(at - 1) : row[l];
                row[l] *= factors[at];
            }

            var after = shares[l];
            for (var at = z.Length - 1; at >= 0; at--)
            {
                var item = Items[booklet[at]]!;
                var derivative = before[at] * tails[at] * after * values[booklet[at]][item.Combinations[l]].Slope;
                foreach (var column in item.Columns[item.Combinations[l]])
                {
                    row[column] += derivative;
                }

                after *= factors[at];
            }
        }

        return row;
    }

    /// <summary>Each pattern's combination; for each combination the parameters that add up to it; and the scale on which they do.</summary>
    internal sealed record Item(int[] Combinations, int[][] Columns, Link Link);
}
