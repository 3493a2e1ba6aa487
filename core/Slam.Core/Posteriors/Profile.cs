using System.Numerics;

namespace Slam.Core;

/// <summary>The right answers and the answers that a group of persons gave to each item.</summary>
internal sealed record Profile(double[] Successes, double[] Trials)
{
    public static Profile Of(Responses rows, Member[] members)
    {
        var (successes, trials, total) = (new double[rows.ItemCount], new double[rows.ItemCount], 0.0);
        foreach (var (row, posterior) in members)
        {
            var weight = posterior * (rows.Weights?[row] ?? 1);
            Add(rows.Right(row), weight, successes);
            Add(rows.Answered(row), weight, trials);
            total += weight;
        }

        if (!rows.HasMissing)
        {
            Array.Fill(trials, total);
        }

        return new(successes, trials);
    }

    private static void Add(ReadOnlySpan<ulong> items, double weight, double[] sums)
    {
        for (var w = 0; w < items.Length; w++)
        {
            for (var rest = items[w]; rest != 0; rest &= rest - 1)
            {
                sums[(w << 6) + BitOperations.TrailingZeroCount(rest)] += weight;
            }
        }
    }
}
