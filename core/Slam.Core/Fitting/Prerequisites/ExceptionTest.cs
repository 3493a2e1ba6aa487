using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Slam.Core;

/// <summary>What the answers say about exceptions to an order that arise by one route.</summary>
/// <param name="Exceptions">Their estimated share of all persons.</param>
/// <param name="Scale">The share with the later attribute, or that without the earlier one, whichever is less.</param>
/// <param name="Evidence">Twice the log-likelihood that is lost if exceptions are common.</param>
internal readonly record struct ExceptionResult(double Exceptions, double Scale, double Evidence);

/// <summary>
/// A likelihood-ratio test of whether exceptions to an order could be common. It tilts the fitted population: a share ε of
/// the persons who lack both attributes gain the later one, or of those who hold both lose the earlier one. A person's
/// likelihood then changes by the factor 1 + ε d, where d needs only the posterior and the flipped attribute's items.
/// </summary>
internal sealed class ExceptionTest
{
    /// <summary>Exceptions are common when they make up this part of the scale.</summary>
    public const double Common = 0.15;

    // Of an attribute's item parameters, those with the most information may absorb exceptions.
    private const int MostNuisances = 24;

    private readonly PosteriorDraws posterior;
    private readonly int attribute;
    private readonly float[] ratios;
    private readonly float[] roots;
    private readonly bool[] hidden;
    private readonly List<float[]> basis = [];

    /// <summary>Prepares the tests that flip one attribute.</summary>
    public ExceptionTest(PosteriorDraws posterior, int attribute)
    {
        (this.posterior, this.attribute, ratios) = (posterior, attribute, new float[posterior.Draws.Length]);
        roots = [.. posterior.Rows.Weights.Select(MathF.Sqrt)];
        Array.Fill(ratios, 1);
        hidden = Hidden(posterior, attribute);

        // For each pattern: 1 + the last item that asked, and its combinations there without and with the flip.
        var combinations = new (int Item, int Own, int Flipped)[posterior.Patterns.Length];
        var (test, scores) = (posterior.Items.Measurement, new List<float[]>());
        foreach (var item in test.Q.ItemsOfAttribute[attribute])
        {
            scores.AddRange(Weigh(item, combinations).OfType<float[]>());
            scores = scores.Count > 4 * MostNuisances ? Strongest(scores) : scores;
        }

        foreach (var score in Strongest(scores))
        {
            Extend(basis, score);
        }
    }

    /// <summary>The bytes that it holds.</summary>
    public long Memory => (4L * (ratios.Length + ((basis.Count + 1) * roots.Length))) + hidden.Length;

    public ExceptionResult Of(int before, int after)
    {
        var (weights, source) = (posterior.Rows.Weights.Items, attribute == after ? 0 : 3);
        var (tilts, neither, both, cells) = (
            new float[weights.Length],
            new float[weights.Length],
            new float[weights.Length],
            new double[4]
        );
        var (earlier, later, draws) = (posterior.Columns[before], posterior.Columns[after], posterior.Draws);
        var unseen = 0.0;
        for (int i = 0, at = 0; i < weights.Length; i++)
        {
            // Without a branch, which the draws would defeat.
            var (none, full, breaking, tilt, blind) = (0f, 0f, 0f, 0f, 0f);
            for (var end = posterior.Starts[i + 1]; at < end; at++)
            {
                var (mass, first, second) = (draws[at].Mass, Bits.Get(earlier, at), Bits.Get(later, at));
                var (lacking, holding) = (mass * (1 ^ (first | second)), mass * (first & second));
                var own = source == 0 ? lacking : holding;
                (none, full, breaking) = (none + lacking, full + holding, breaking + (mass * (second & ~first)));
                (tilt, blind) = (tilt + (own * (ratios[at] - 1)), blind + (hidden[draws[at].Pattern] ? own : 0));
            }

            var part = weights[i] / posterior.Rows.Size;
            (neither[i], both[i], tilts[i], unseen) = (none, full, tilt, unseen + (part * blind));
            (cells[0], cells[2], cells[3]) = (
                cells[0] + (part * none),
                cells[2] + (part * breaking),
                cells[3] + (part * full)
            );
        }

        var scale = cells[2] + Math.Min(cells[0], cells[3]);

        // Those whose flip no item would show might all be exceptions already.
        var limit = ((Common * scale) - cells[2] - unseen) / cells[source];
        if (!(limit > 0))
        {
            return new(cells[2], scale, 0);
        }

        var (best, loss) = (Best(tilts, weights), 0.0);
        var (from, middle) = (Math.Min(best, limit), (Math.Min(best, limit) + limit) / 2);
        for (var i = 0; i < tilts.Length; i++)
        {
            loss +=
                tilts[i] == 0
                    ? 0
                    : 2 * weights[i] * MathF.Log((float)((1 + (from * tilts[i])) / (1 + (limit * tilts[i]))));
            tilts[i] = (float)(roots[i] * (limit - from) * tilts[i] / (1 + (middle * tilts[i])));
            (neither[i], both[i]) = (roots[i] * (neither[i] - (float)cells[0]), roots[i] * (both[i] - (float)cells[3]));
        }

        // Refitting the items and the shares would win back the part of the tilt that their scores span.
        List<float[]> all = [.. basis];
        Extend(all, neither);
        Extend(all, both);
        var evidence = Math.Max(0, loss - all.Sum(direction => Math.Pow(direction.Dot(tilts), 2)));
        return new(cells[2] + (best * cells[source]), scale, evidence);
    }

    /// <summary>Takes from a score what the scores of the attribute's items and some others span, and returns their rank.</summary>
    public int Residual(float[] score, float[][] others)
    {
        List<float[]> all = [.. basis];
        Array.ForEach(others, other => Extend(all, other));
        all.ForEach(direction => TensorPrimitives.MultiplyAdd(direction, -direction.Dot(score), score, score));
        return all.Count;
    }

    // The patterns in which the attribute changes no item's combination.
    private static bool[] Hidden(PosteriorDraws posterior, int attribute)
    {
        var (test, hidden) = (posterior.Items.Measurement, new bool[posterior.Patterns.Length]);
        int[] items = [.. test.Q.ItemsOfAttribute[attribute].OrderBy(item => test.Q.AttributesOfItem[item].Length)];
        var flipped = new ulong[Bits.Words(test.Q.AttributeCount)];
        for (var at = 0; at < hidden.Length; at++)
        {
            var pattern = posterior.Patterns[at];
            pattern.CopyTo(flipped, 0);
            flipped[attribute >> 6] ^= 1UL << attribute;
            hidden[at] = true;
            for (var place = 0; place < items.Length && hidden[at]; place++)
            {
                hidden[at] = test.SlotOf(items[place], pattern) == test.SlotOf(items[place], flipped);
            }
        }

        return hidden;
    }

    // The log-likelihood is concave in ε, so its slope's root is found by bisection.
    private static double Best(float[] tilts, float[] weights)
    {
        var terms = new float[tilts.Length];
        bool Rises(float share)
        {
            TensorPrimitives.Multiply(tilts, share, terms);
            TensorPrimitives.Add(terms, 1, terms);
            TensorPrimitives.Divide(tilts, terms, terms);
            return terms.Dot(weights) > 0;
        }

        var (low, high) = (0f, Rises(1e-4f) ? 1f : 0);
        while (high - low > 2e-4f)
        {
            (low, high) = Rises((low + high) / 2) ? ((low + high) / 2, high) : (low, (low + high) / 2);
        }

        return low;
    }

    private static List<float[]> Strongest(List<float[]> scores) =>
        [.. scores.OrderByDescending(score => score.Dot(score)).Take(MostNuisances)];

    // Gram and Schmidt's step.
    private static void Extend(List<float[]> basis, float[] vector)
    {
        var whole = vector.Dot(vector);
        foreach (var direction in basis)
        {
            TensorPrimitives.MultiplyAdd(direction, -direction.Dot(vector), vector, vector);
        }

        if (vector.Dot(vector) is var left && left > 1e-4f * whole && left > 1e-12f)
        {
            TensorPrimitives.Divide(vector, MathF.Sqrt(left), vector);
            basis.Add(vector);
        }
    }

    // Multiplies the ratios by one item's, and returns the scores of its combinations.
    private float[]?[] Weigh(int item, (int Item, int Own, int Flipped)[] combinations)
    {
        var theta = posterior.Items.Measurement.Slice(posterior.Items.Flat.Items, item);
        var (scores, draws, starts) = (new float[]?[theta.Length], posterior.Draws, posterior.Starts);
        var slope = posterior.AbilitySlopes.Count == 0 ? 0 : posterior.AbilitySlopes[item];
        for (var i = 0; i < roots.Length; i++)
        {
            var answer = posterior.Rows.Responses.Answer(posterior.Rows.Rows.Items[i], item);
            for (var at = starts[i]; answer != Responses.Missing && at < starts[i + 1]; at++)
            {
                var (pattern, mass, ability) = draws[at];
                var (_, combination, flipped) =
                    combinations[pattern].Item == item + 1
                        ? combinations[pattern]
                        : combinations[pattern] = Recombine(pattern, item);
                var own = Chance(theta[combination], slope * ability);
                if (flipped != combination)
                {
                    var ratio =
                        Math.Abs(1 - answer - Chance(theta[flipped], slope * ability))
                        / double.MaxNative(Math.Abs(1 - answer - own), 1e-9);
                    ratios[at] = (float)double.MinNative(ratios[at] * ratio, 1e15);
                }

                (scores[combination] ??= new float[roots.Length])[i] += (float)(roots[i] * mass * (answer - own));
            }
        }

        return scores;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Chance(double theta, double shift) =>
        shift == 0 ? theta : theta / (theta + ((1 - theta) * Math.Exp(-shift)));

    private (int Item, int Own, int Flipped) Recombine(int pattern, int item)
    {
        var (test, words) = (posterior.Items.Measurement, posterior.Patterns[pattern]);
        var (model, required) = (test.Models.Items[item], test.Q.AttributesOfItem[item]);
        Span<ulong> flipped = stackalloc ulong[words.Length];
        for (var w = 0; w < words.Length; w++)
        {
            flipped[w] = words[w] ^ (w == attribute >> 6 ? 1UL << attribute : 0);
        }

        return (item + 1, model.GroupOf(words, required), model.GroupOf(flipped, required));
    }
}
