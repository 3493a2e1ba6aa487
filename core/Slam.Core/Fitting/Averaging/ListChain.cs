using MathNet.Numerics;

namespace Slam.Core;

/// <summary>
/// Shares under a symmetric Dirichlet prior on all allowed patterns, selected or not. The shares are summed out, so only the
/// patterns that somebody holds are listed. The prior's concentration is drawn too: the data say how sparse the list is.
/// </summary>
internal sealed class ListChain : StructureChain
{
    private readonly PatternSpace space;
    private readonly MeasurementModel test;
    private readonly double logSize;
    private readonly List<Held> held = [];
    private readonly Held[] places;

    // For each person and attribute, the chance that a proposed pattern has it.
    private double[][]? proposals;
    private double[] logs = [];
    private double logConcentration = 1.5;

    public ListChain(Responses rows, AttributePattern[] first, PatternSpace space)
        : base(rows, first)
    {
        (this.space, test, logSize) = (space, space.Measurement, space.LogSize());
        places = Array.ConvertAll(Patterns, pattern => Find(pattern) ?? Added(pattern));
        Array.ForEach(places, place => place.Count++);
    }

    public override void Step(ItemParameters items, ValueList<double> slopes, ref RandomStream random)
    {
        logs = [.. items.Flat.SelectMany(theta => new[] { Math.Log(1 - theta), Math.Log(theta) })];
        if (proposals is null)
        {
            proposals = new double[places.Length][];
            for (var person = 0; person < places.Length; person++)
            {
                proposals[person] = Proposal(person, ref random);
            }
        }

        var (weights, own) = (new double[places.Length + 1], new ulong[Patterns[0].Length]);
        for (var person = 0; person < places.Length; person++)
        {
            Move(person, proposals[person], own, weights, ref random);
        }

        Relabel(ref random);
        logConcentration = random.Walk(logConcentration, 0.6, LogDensity);
        for (var person = 0; person < places.Length; person++)
        {
            Patterns[person] = places[person].Words;
        }
    }

    public override (ValueList<AttributePattern>, ValueList<double>) Save(ref RandomStream random)
    {
        var masses = new SortedDictionary<AttributePattern, double>();
        foreach (var place in held)
        {
            var pattern = space.Representative(new(test.Q.AttributeCount, [.. place.Words]))!;
            masses[pattern] = masses.GetValueOrDefault(pattern) + random.NextGamma(place.Count);
        }

        var shares = Proportion.Of([.. masses.Values, random.NextGamma(Math.Exp(logConcentration))]);
        return ([.. masses.Keys], ParameterDraw.Rounded(shares.Select(share => Math.Max(share, 1e-5))));
    }

    private Held? Find(ReadOnlySpan<ulong> pattern)
    {
        foreach (var place in held)
        {
            if (place.Words[0] == pattern[0] && pattern.SequenceEqual(place.Words))
            {
                return place;
            }
        }

        return null;
    }

    private Held Added(ulong[] pattern)
    {
        held.Add(new([.. pattern], [.. Enumerable.Range(0, test.Q.ItemCount).Select(j => test.SlotOf(j, pattern))]));
        return held[^1];
    }

    private bool Allows(ulong[] pattern) =>
        space is { Order.Edges.Count: 0, Listed: null }
        || space.Representative(new(test.Q.AttributeCount, pattern)) is not null;

    private double LogLikelihood(int person, ulong[] pattern)
    {
        var sum = 0.0;
        foreach (var code in Rows.Lists.Of(person))
        {
            sum += logs[(2 * test.SlotOf(code >> 1, pattern)) + (code & 1)];
        }

        return sum;
    }

    // What the person's answers say on their own, from a short chain under equal shares.
    private double[] Proposal(int person, ref RandomStream random)
    {
        const int Sweeps = 8;
        var (pattern, chances) = (Patterns[person].ToArray(), new double[test.Q.AttributeCount]);
        var present = LogLikelihood(person, pattern);
        for (var step = 0; step < Sweeps * chances.Length; step++)
        {
            var k = step % chances.Length;
            pattern[k >> 6] ^= 1UL << k;
            var other = LogLikelihood(person, pattern);
            var chance = Logistic.Chance(other - present);
            chances[k] += (Bits.Get(pattern, k) == 1 ? chance : 1 - chance) / Sweeps;
            var flips = random.NextDouble() < chance;
            pattern[k >> 6] ^= (flips ? 0 : 1UL) << k;
            present = flips ? other : present;
        }

        var least = 0.5 / (chances.Length + 1);
        return Array.ConvertAll(chances, chance => Math.Clamp(chance, least, 1 - least));
    }

    // A choice among the others' patterns and one that nobody holds, as in Neal's (2000) algorithm 8.
    private void Move(int person, double[] chances, ulong[] own, double[] weights, ref RandomStream random)
    {
        var (isAlone, proposal) = (--places[person].Count == 0 && held.Remove(places[person]), 1.0);
        Array.Clear(own);
        for (var k = 0; k < chances.Length; k++)
        {
            var holds = isAlone ? Bits.Get(places[person].Words, k) == 1 : random.NextDouble() < chances[k];
            own[k >> 6] |= (holds ? 1UL : 0) << k;
            proposal *= holds ? chances[k] : 1 - chances[k];
        }

        var (count, prior) = (held.Count, Math.Exp(logConcentration - logSize));
        var top = weights[count] =
            Find(own) is null && Allows(own)
                ? logConcentration - logSize + LogLikelihood(person, own) - Math.Log(Math.Max(proposal, 1e-300))
                : double.NegativeInfinity;
        var codes = Rows.Lists.Of(person);
        for (var at = 0; at < count; at++)
        {
            var (slots, sum) = (held[at].Slots, 0.0);
            foreach (var code in codes)
            {
                sum += logs[(2 * slots[code >> 1]) + (code & 1)];
            }

            top = Math.Max(top, weights[at] = sum);
        }

        for (var at = 0; at <= count; at++)
        {
            weights[at] =
                weights[at] < top - 30 ? 0 : Math.Exp(weights[at] - top) * (at < count ? held[at].Count + prior : 1);
        }

        var choice = random.Pick(weights.AsSpan(0, weights[count] > 0 ? count + 1 : count));
        places[person] = choice < count ? held[choice] : Added(own);
        places[person].Count++;
    }

    // All who hold a pattern change one attribute together, which one by one they never would.
    private void Relabel(ref RandomStream random)
    {
        var answers = held.ToDictionary(place => place, _ => new int[2 * test.Q.ItemCount]);
        for (var person = 0; person < places.Length; person++)
        {
            var counts = answers[places[person]];
            foreach (var code in Rows.Lists.Of(person))
            {
                counts[code]++;
            }
        }

        foreach (var place in held)
        {
            var (counts, other) = (answers[place], place.Words.ToArray());
            for (var k = 0; k < test.Q.AttributeCount; k++)
            {
                other[k >> 6] ^= 1UL << k;
                var gain = 0.0;
                foreach (var j in test.Q.ItemsOfAttribute[k])
                {
                    var (to, from) = (2 * test.SlotOf(j, other), 2 * place.Slots[j]);
                    gain +=
                        (counts[2 * j] * (logs[to] - logs[from]))
                        + (counts[(2 * j) + 1] * (logs[to + 1] - logs[from + 1]));
                }

                if (random.NextDouble() < Logistic.Chance(gain) && Find(other) is null && Allows(other))
                {
                    place.Words[k >> 6] = other[k >> 6];
                    foreach (var j in test.Q.ItemsOfAttribute[k])
                    {
                        place.Slots[j] = test.SlotOf(j, other);
                    }
                }

                other[k >> 6] = place.Words[k >> 6];
            }
        }
    }

    // The Dirichlet-multinomial likelihood, under a wide normal prior on the logarithm of the concentration.
    private double LogDensity(double log)
    {
        var (all, each) = (Math.Exp(log), Math.Exp(log - logSize));
        return SpecialFunctions.GammaLn(all)
            - SpecialFunctions.GammaLn(all + places.Length)
            + (held.Count * (log - SpecialFunctions.GammaLn(1 + each)))
            + held.Sum(place => SpecialFunctions.GammaLn(place.Count + each))
            - ((log - 1.5) * (log - 1.5) / 8);
    }

    /// <summary>A pattern that somebody holds, with its combination on each item.</summary>
    private sealed class Held(ulong[] words, int[] slots)
    {
        public ulong[] Words => words;

        public int[] Slots => slots;

        public int Count { get; set; }
    }
}
