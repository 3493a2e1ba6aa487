namespace Slam.Core;

/// <summary>The chains that answered one item: first those who were wrong, then those who were right.</summary>
internal sealed record ItemAnswers(int[] Chains, float[] Weights, int Wrong)
{
    public static ItemAnswers[] Of(ChainRows rows)
    {
        var (lists, items) = (rows.Gather().Lists, rows.Responses.ItemCount);
        var sizes = new int[2 * items];
        foreach (var code in lists.Codes.AsSpan(0, lists.Count))
        {
            sizes[code]++;
        }

        var all = new ItemAnswers[items];
        for (var j = 0; j < items; j++)
        {
            var (wrong, count) = (sizes[2 * j], sizes[2 * j] + sizes[(2 * j) + 1]);
            (all[j], sizes[2 * j], sizes[(2 * j) + 1]) = (new(new int[count], new float[count], wrong), 0, wrong);
        }

        for (var chain = 0; chain < rows.Count; chain++)
        {
            foreach (var code in lists.Of(chain))
            {
                (all[code >> 1].Chains[sizes[code]], all[code >> 1].Weights[sizes[code]]) = (
                    chain,
                    rows.Weights.Items[chain]
                );
                sizes[code]++;
            }
        }

        return all;
    }
}
