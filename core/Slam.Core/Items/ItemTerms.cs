namespace Slam.Core;

/// <summary>
/// A person's log-likelihood as a polynomial in the attributes. A term counts when all its literals are true; literal 2k
/// means that attribute k is held, and 2k + 1 that it is lacking. A DINA or DINO item is one term, and any other has one
/// for each set of its attributes. Term 0 is the constant, and term 1 + k gathers all that depends on attribute k alone.
/// </summary>
internal sealed class ItemTerms
{
    // Sums of more effects of either sign would lose digits.
    private const int MostAttributes = 6;

    private readonly ItemCells cells;

    private ItemTerms(ItemCells cells)
    {
        var (test, attributes) = (cells.Measurement, cells.Measurement.Q.AttributeCount);
        var (parts, products) = (new List<Part>(), new List<int[]>());
        var uses = Enumerable.Range(0, attributes).Select(_ => new List<int>()).ToArray();
        for (var j = 0; j < test.Q.ItemCount; j++)
        {
            var (required, model) = (test.Q.AttributesOfItem[j], test.Models[j]);
            var lacks = IsDisjunctive(j, test) ? 1 : 0;
            parts.Add(new(j, 0));
            for (var set = 1; set <= Sets(model, required); set++)
            {
                int[] own = model.IsTwoParameter ? required : [.. required.Where((_, b) => ((set >> b) & 1) == 1)];
                var term = own.Length == 1 ? 1 + own[0] : 1 + attributes + products.Count;
                parts.Add(new(j, term));
                if (own.Length > 1)
                {
                    products.Add([.. own.Select(k => (2 * k) + lacks)]);
                    foreach (var k in own)
                    {
                        uses[k].AddRange([term, own.Length - 1, .. products[^1].Where(literal => literal >> 1 != k)]);
                    }
                }
            }
        }

        (this.cells, Parts, Products, Uses) = (
            cells,
            [.. parts],
            [.. products],
            Array.ConvertAll(uses, own => own.ToArray())
        );
    }

    /// <summary>What each item adds to the terms, item by item and its constant first.</summary>
    public Part[] Parts { get; }

    /// <summary>The literals of the terms after the first K + 1. A product of lacks is subtracted.</summary>
    public int[][] Products { get; }

    /// <summary>For each attribute and each of its products: the term, the number of other literals, and those.</summary>
    public int[][] Uses { get; }

    /// <summary>The terms, unless an item has too many or they hold more than this many literals in all.</summary>
    public static ItemTerms? Within(ItemCells cells, double literals)
    {
        var (test, count) = (cells.Measurement, 0L);
        for (var j = 0; j < test.Q.ItemCount; j++)
        {
            var (size, isShort) = (test.Q.AttributesOfItem[j].Length, test.Models[j].IsTwoParameter);
            count +=
                1L
                + (
                    isShort ? size
                    : size > MostAttributes ? int.MaxValue
                    : size << size >> 1
                );
        }

        return count < Math.Min(literals, int.MaxValue) ? cells.Terms ??= new(cells) : null;
    }

    /// <summary>For each part, its coefficient after a wrong answer and then after a right one.</summary>
    /// <param name="logs">The logarithm of the chance of each cell's answer.</param>
    public float[] Coefficients(float[] logs)
    {
        var (test, all, at) = (cells.Measurement, new float[2 * Parts.Length], 0);
        for (var j = 0; j < test.Q.ItemCount; j++)
        {
            var own = logs.AsSpan(cells.FirstCells[j]..cells.FirstCells[j + 1]);
            var count = 1 + Sets(test.Models[j], test.Q.AttributesOfItem[j]);
            var effects = all.AsSpan(at, 2 * count);
            own[..(2 * (count - 1))].CopyTo(effects);
            own[^2..].CopyTo(effects[^2..]);

            // Möbius inversion: from the combinations' values to the effects of the sets.
            for (var bit = 2; bit < effects.Length; bit <<= 1)
            {
                for (var set = bit; set < effects.Length; set = (set + 1) | bit)
                {
                    effects[set] -= effects[set ^ bit];
                }
            }

            if (IsDisjunctive(j, test))
            {
                own[^2..].CopyTo(effects);
            }

            at += effects.Length;
        }

        return all;
    }

    private static int Sets(ItemModel model, int[] required) =>
        model.IsTwoParameter ? Math.Min(required.Length, 1) : (1 << required.Length) - 1;

    private static bool IsDisjunctive(int item, MeasurementModel test) =>
        test.Models[item] is { IsTwoParameter: true, Gate: not Gate.Conjunctive }
        && test.Q.AttributesOfItem[item].Length > 1;

    internal readonly record struct Part(int Item, int Term);
}
