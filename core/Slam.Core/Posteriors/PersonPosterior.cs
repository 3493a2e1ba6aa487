namespace Slam.Core;

/// <summary>
/// One person's posterior under a network: an exact sum where that is cheap, and otherwise a run of the sampler, as long as
/// that person's Monte Carlo error needs. Its randomness comes from the answers.
/// </summary>
internal sealed class PersonPosterior : IPosterior
{
    // The posterior of a whole pattern needs fewer draws than the chances of the attributes.
    private const int Stride = 4;

    // With fewer draws the caller averages many posteriors, and needs none to be precise.
    public const int LeastWhole = 64;

    // An exact sum over this many states costs about two sweeps.
    private const int StatesASweep = 128;

    // A chain runs on in batches until each attribute's standard error is below the bound, or it is this many times as long.
    private const int Batch = 16;
    private const float MostError = 0.02f;
    private const int MostRounds = 8;

    private readonly NetworkTables tables;
    private readonly Elimination? exact;
    private readonly Branches? branches;
    private readonly float[] leanings;

    // For each place: the sum of its chances before this batch, and the sum of the batches' squared means.
    private readonly (float Before, float Squares)[] batches;
    private readonly int words;
    private readonly ulong[] draws;
    private readonly AbilityLanes[] abilities;
    private readonly AbilityLanes[] holding;

    private readonly ulong[] mode;

    // The best draw after one greedy sweep. Unlike the mode, a sweep from some draw is sure to be able to reach it.
    private readonly ulong[] anchor;
    private readonly double[] chances;
    private RandomKey stream;
    private int best;
    private int made;
    private double? evidence;
    private double anchorLogJoint;
    private double modeLogJoint;
    private AbilityLanes modeAbilities;

    /// <param name="tables">The model.</param>
    /// <param name="sweeps">How many draws to keep; a multiple of 4.</param>
    /// <param name="withAllEdges">False gives a plain chain of fixed length, which is quicker on a log, and enough for <see cref="Evidence"/>.</param>
    public PersonPosterior(NetworkTables tables, int sweeps, bool withAllEdges)
    {
        var count = tables.Model.Q.AttributeCount;
        (this.tables, Chain, Sweeps, words) = (tables, new(tables, withAllEdges), sweeps, Bits.Words(count));
        (draws, abilities, chances) = (new ulong[sweeps * words], new AbilityLanes[sweeps], new double[sweeps]);
        (holding, mode, anchor) = (new AbilityLanes[count], new ulong[words], new ulong[words]);
        (leanings, batches, branches) = (
            new float[count],
            new (float, float)[count],
            withAllEdges ? new(tables, Chain) : null
        );
        exact =
            withAllEdges
            && tables.Plan.Value is { } plan
            && (sweeps >= LeastWhole || plan.States <= StatesASweep * sweeps)
                ? new(tables, plan)
                : null;
    }

    public Chain Chain { get; }

    public int Sweeps { get; }

    /// <summary>The posterior of the ability.</summary>
    public AbilityLanes Abilities { get; private set; }

    public int Count => Sweeps;

    public double Heaviest => 1.0 / Sweeps;

    public double LogEvidence => evidence ??= Evidence(Sweeps % (4 * Stride) == 0 ? Stride : 1).LogLikelihood;

    /// <summary>The draws, completed by a draw of what the sampler sums out.</summary>
    public IEnumerable<WeightedState> States =>
        Enumerable
            .Range(0, Sweeps)
            .Select(sweep =>
            {
                var (pattern, random) = (Draw(sweep).ToArray(), new RandomKey(sweep).Stream());
                var point = abilities[sweep].Pick(random.NextDouble());
                for (var k = 0; k < holding.Length; k++)
                {
                    pattern[k >> 6] |=
                        (!Chain.IsSampled(k) && random.NextDouble() < tables.Chances[k][point] ? 1UL : 0) << k;
                }

                return this[sweep] with
                {
                    Pattern = pattern,
                };
            });

    public WeightedState this[int state] =>
        new(draws.AsMemory(state * words, words), Heaviest, (abilities[state] * AbilityLanes.Abilities).Sum());

    /// <summary>The sampled attributes at a sweep.</summary>
    public ReadOnlySpan<ulong> Draw(int sweep) => draws.AsSpan(sweep * words, words);

    /// <summary>The posterior of the ability given that draw.</summary>
    public AbilityLanes AbilitiesAt(int sweep) => abilities[sweep];

    public void Load(Responses responses, int person) => Run(responses, person, stream);

    public void Separate(int part) => stream = stream.Split(part);

    /// <param name="responses">The answers.</param>
    /// <param name="person">The row.</param>
    /// <param name="key">The randomness; it is split by the answers.</param>
    public void Run(Responses responses, int person, RandomKey key)
    {
        Chain.Load(responses, person);
        var hash = 0UL;
        foreach (var cell in Chain.Graph.FirstCells.AsSpan(0, Chain.Graph.AnswerCount))
        {
            hash = (hash + (ulong)cell + 1) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 29;
        }

        var random = key.Split((long)hash).Stream();
        Array.Clear(draws);
        (best, evidence) = (0, null);
        if (exact is null)
        {
            Sample(ref random);
        }
        else
        {
            Sum(exact, ref random);
        }

        Chain.Set(Draw(best));
        var isRising = Chain.Climb();
        Array.Clear(anchor);
        Array.Clear(mode);
        Chain.Save(anchor);
        anchorLogJoint = Chain.LogJoint;
        while (isRising)
        {
            isRising = Chain.Climb();
        }

        Chain.Save(mode);
        (modeLogJoint, modeAbilities) = (Chain.LogJoint, Chain.Abilities);
    }

    /// <summary>The chance of holding an attribute, jointly with each point. It averages conditional chances, not draws.</summary>
    public AbilityLanes Holding(int k) =>
        exact is not null ? exact.Holding[k]
        : Chain.IsSampled(k) ? holding[Chain.PlaceOf(k)] * (1f / made)
        : Abilities * tables.Chances[k];

    public void Mastery(Span<double> mastery)
    {
        for (var k = 0; k < mastery.Length; k++)
        {
            mastery[k] = Math.Min(Holding(k).Sum(), 1);
        }
    }

    public double Right(int item)
    {
        if (exact is not null)
        {
            return exact.Right(item);
        }

        var (first, end) = (tables.Cells.FirstCells[item], tables.Cells.FirstCells[item + 1]);
        var links = tables.Cells.LinksOf(item);

        // The chance of each of the item's states: first by the sampled attributes, then with the others, which given the point are independent.
        var states = new AbilityLanes[(end - first) / 2];
        if (links.Length == 1)
        {
            (states[1], states[0]) = (Holding(links[0].Attribute), Abilities - Holding(links[0].Attribute));
            links = [];
        }
        else
        {
            for (var sweep = 0; sweep < Sweeps; sweep++)
            {
                states[tables.Cells.Offset(item, Draw(sweep)) / 2] += abilities[sweep] * (1f / Sweeps);
            }
        }

        foreach (var link in links)
        {
            var chance = tables.Chances[link.Attribute];
            for (
                var state = Chain.IsSampled(link.Attribute) ? -1 : states.Length - 1 - (link.Stride / 2);
                state >= 0;
                state--
            )
            {
                var gaining = states[state] * chance;
                (states[state + (link.Stride / 2)], states[state]) = (
                    states[state + (link.Stride / 2)] + gaining,
                    states[state] - gaining
                );
            }
        }

        var right = default(AbilityLanes);
        for (var cell = first + 1; cell < end; cell += 2)
        {
            right += states[(cell - first) / 2] * tables.Chance(cell);
        }

        return right.Sum();
    }

    public double AllRight(int first, int last)
    {
        var items = Enumerable.Range(first, last - first + 1).ToArray();
        int[] summed = [.. items.SelectMany(tables.Model.Q.RequiredBy).Distinct().Where(k => !Chain.IsSampled(k))];
        if (summed.Length > Limits.AttributesPerMultiParameterItem)
        {
            throw new LimitExceededException(
                $"The steps up to {tables.Model.Q.ItemNames[last]} require more than {Limits.AttributesPerMultiParameterItem} attributes on which a person has no answer, which is too many to predict."
            );
        }

        var (pattern, total) = (new ulong[words], 0.0);
        for (var held = 0; held < 1 << summed.Length; held++)
        {
            var given = AbilityLanes.Fill(1f / Sweeps);
            foreach (var (b, k) in summed.Index())
            {
                given *= tables.Nodes[(4 * k) + 2 + ((held >> b) & 1)].Exp();
            }

            for (var sweep = 0; sweep < Sweeps; sweep++)
            {
                Draw(sweep).CopyTo(pattern);
                for (var b = 0; b < summed.Length; b++)
                {
                    pattern[summed[b] >> 6] |= (ulong)((held >> b) & 1) << summed[b];
                }

                var logs = default(AbilityLanes);
                foreach (var item in items)
                {
                    logs += tables.LogChance(tables.Cells.FirstCells[item] + 1 + tables.Cells.Offset(item, pattern));
                }

                total += (abilities[sweep] * given * logs.Exp()).Sum();
            }
        }

        return total;
    }

    /// <summary>The <see cref="ChibEstimate"/> from draws that lie this far apart, the best among them.</summary>
    public (double LogLikelihood, double Variance) Evidence(int stride = 1)
    {
        var atAnchor = double.NaN;
        for (var sweep = best % stride; sweep < Sweeps; sweep += stride)
        {
            var isAnchor = Draw(sweep).SequenceEqual(anchor);
            if (isAnchor && !double.IsNaN(atAnchor))
            {
                chances[sweep / stride] = atAnchor;
                continue;
            }

            Chain.Set(Draw(sweep));
            chances[sweep / stride] = Chain.SweepTo(anchor);
            atAnchor = isAnchor ? chances[sweep / stride] : atAnchor;
        }

        return ChibEstimate.Of(anchorLogJoint, chances.AsSpan(0, Sweeps / stride));
    }

    public PosteriorMode Mode()
    {
        var pattern = new AttributePattern(holding.Length, [.. mode]);
        var chance = Bounded(pattern, modeLogJoint + Unsampled(modeAbilities, pattern.Words, chooses: true));
        return new(pattern, chance, chance, 0);
    }

    public double Of(AttributePattern pattern) => Math.Min(1, Math.Exp(LogJoint(pattern) - LogEvidence));

    public (double Whole, double InClass) Hits(AttributePattern pattern)
    {
        var whole = Bounded(pattern, LogJoint(pattern));
        return (whole, tables.HasClasses ? Math.Max(whole, InClass(pattern)) : whole);
    }

    public void Dispose() { }

    /// <summary>The logarithm of a pattern's joint chance with the answers.</summary>
    public double LogJoint(AttributePattern pattern)
    {
        Chain.Set(pattern.Words);
        return Chain.LogJoint + Unsampled(Chain.Abilities, pattern.Words, chooses: false);
    }

    private void Sum(Elimination sums, ref RandomStream random)
    {
        sums.Load(Chain.Graph);
        (Abilities, evidence, var bestLog) = (sums.Abilities, sums.LogEvidence, double.NegativeInfinity);
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            Chain.Set([sums.Draw(ref random)]);
            Keep(sweep, ref bestLog);
        }
    }

    private void Sample(ref RandomStream random)
    {
        FirstPattern.Write(tables, Chain, mode);
        FirstPattern.Leanings(tables, Chain, leanings);
        Chain.Set(mode);
        for (var sweep = 0; sweep < Chain.WarmSweeps; sweep++)
        {
            Chain.SweepPairs(ref random);
            branches?.Sweep(leanings, ref random);
            Chain.Sweep(ref random);
        }

        Array.Clear(holding, 0, Chain.Attributes.Length);
        Array.Clear(batches);
        var (bestLog, sum) = (double.NegativeInfinity, default(AbilityLanes));
        var most = branches is null || Sweeps < LeastWhole ? Sweeps : MostRounds * Sweeps;
        made = 0;
        for (var isSettled = false; made < Sweeps || (made < most && !isSettled); )
        {
            if (made % 4 == 3)
            {
                Chain.SweepPairs(ref random);
                branches?.Sweep(leanings, ref random);
            }

            Chain.Sweep(ref random, holding);
            sum += Chain.Abilities;
            if (made < Sweeps)
            {
                Keep(made, ref bestLog);
            }

            isSettled = ++made % Batch == 0 && EndBatch() <= MostError * MostError;
        }

        Abilities = sum * (1f / made);
    }

    private void Keep(int sweep, ref double bestLog)
    {
        Chain.Save(draws.AsSpan(sweep * words, words));
        abilities[sweep] = Chain.Abilities;
        (best, bestLog) = Chain.LogJoint is var log && log > bestLog ? (sweep, log) : (best, bestLog);
    }

    // The largest variance of an attribute's chance, by the method of batch means.
    private float EndBatch()
    {
        var (count, worst) = (made / Batch, 0f);
        for (var at = 0; at < Chain.Attributes.Length; at++)
        {
            var total = holding[at].Sum();
            var (latest, mean) = ((total - batches[at].Before) / Batch, total / made);
            batches[at] = (total, batches[at].Squares + (latest * latest));
            worst = Math.Max(worst, ((batches[at].Squares / count) - (mean * mean)) / Math.Max(count - 1, 1));
        }

        return worst;
    }

    // A pattern is no likelier than any of its attributes, which the two estimates might otherwise miss.
    private double Bounded(AttributePattern pattern, double logJoint)
    {
        var chance = Math.Exp(logJoint - LogEvidence);
        for (var k = 0; k < holding.Length; k++)
        {
            double held = Math.Min(Holding(k).Sum(), 1);
            chance = Math.Min(chance, Bits.Get(pattern.Words, k) == 1 ? held : 1 - held);
        }

        return chance;
    }

    // The share of the draws that answer like the pattern. What the sampler sums out is drawn here.
    private double InClass(AttributePattern given)
    {
        var (alike, random, model) = (0, new RandomKey(0).Stream(), tables.Model);
        Span<ulong> pattern = stackalloc ulong[words];
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            Draw(sweep).CopyTo(pattern);
            var (ability, mayBeAlike) = (AbilityLanes.Ability(abilities[sweep].Pick(random.NextDouble())), true);
            for (var k = 0; k < given.Length && Chain.Attributes.Length < given.Length && mayBeAlike; k++)
            {
                var holds = !Chain.IsSampled(k) && random.NextDouble() < model.Network.Nodes[k].ChanceAt(ability);
                pattern[k >> 6] |= (holds ? 1UL : 0) << k;
                // On a log the first few attributes nearly always settle it.
                mayBeAlike = Bits.Get(pattern, k) == Bits.Get(given.Words, k) || model.Measurement.IsHidden(k);
            }

            alike += mayBeAlike && model.Measurement.AnswerAlike(pattern, given.Words) ? 1 : 0;
        }

        return (double)alike / Sweeps;
    }

    // The logarithm of the chance of the attributes that were summed out, which it can also set to their likelier values.
    private double Unsampled(AbilityLanes given, ulong[] pattern, bool chooses)
    {
        var log = 0.0;
        for (var k = 0; k < holding.Length; k++)
        {
            if (!Chain.IsSampled(k))
            {
                if (chooses && (given * tables.Chances[k]).Sum() > 0.5f)
                {
                    Bits.Set(pattern, k);
                }

                var joint = given * tables.Nodes[(4 * k) + 2 + Bits.Get(pattern, k)].Exp();
                (log, given) = (log + Math.Log(joint.Sum()), (joint * (1 / joint.Sum())) + 1e-15f);
            }
        }

        return log;
    }
}
