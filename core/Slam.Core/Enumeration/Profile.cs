using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Slam.Core;

/// <summary>The right answers and the answers that a set of persons gave to each item.</summary>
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

    // Where most items are marked, adding to whole vectors of them beats finding each.
    private static void Add(ReadOnlySpan<ulong> items, double weight, double[] sums)
    {
        var (lanes, weights) = (Vector256.Create(1UL, 2, 4, 8), Vector256.Create(weight));
        for (var w = 0; w < items.Length; w++)
        {
            var rest = items[w];
            if (Vector256.IsHardwareAccelerated && BitOperations.PopCount(rest) > 8)
            {
                var own = sums.AsSpan(w << 6, Math.Min(64, sums.Length - (w << 6)));
                var marks = Vector256.Create(rest);
                foreach (ref var four in MemoryMarshal.Cast<double, Vector256<double>>(own))
                {
                    four += Vector256.Equals(marks & lanes, lanes).AsDouble() & weights;
                    marks >>>= 4;
                }

                rest = own.Length == 64 ? 0 : rest & (ulong.MaxValue << (own.Length & ~3));
            }

            for (; rest != 0; rest &= rest - 1)
            {
                sums[(w << 6) + BitOperations.TrailingZeroCount(rest)] += weight;
            }
        }
    }
}
