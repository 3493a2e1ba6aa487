using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// The sums by pattern and item. Unlike the E-step's statistics they are not pooled into Q's slots, so they can show where
/// Q or an item's model is wrong.
/// </summary>
internal sealed class ExpectedCounts : PosteriorSums
{
    /// <summary>A posterior probability below this adds nothing that a statistic could show.</summary>
    internal const double Negligible = 1e-18;

    // For each pattern J successes and J trials; then the K + 2 accuracies, the log-likelihood and N.
    private readonly double[] sums;
    private readonly int items;
    private readonly int tail;

    public ExpectedCounts(FittedModel model, PosteriorTable table, Responses responses, BlockMap map)
        : base(model, responses, map)
    {
        responses.RequireItems(model.Q);
        (Table, items, tail) = (table, model.Q.ItemCount, checked(2 * model.Q.ItemCount * table.Model.Patterns.Count));
        var (size, block) = (tail + model.Q.AttributeCount + 4, Table.BlockSize);
        var blocks = (responses.PersonCount + block - 1) / block;

        // Block b always goes into lane b mod the lane count, so the order of addition never depends on the threads.
        var lanes = Map.Map(Math.Clamp((1 << 23) / size, 1, Math.Min(blocks, 32)), _ => new double[size]);
        for (var first = 0; first < blocks; first += lanes.Length)
        {
            Map.Run(Math.Min(lanes.Length, blocks - first), lane =>
                AddBlock((first + lane) * block, block, lanes[lane])
            );
        }

        sums = lanes[0];
        foreach (var lane in lanes.Skip(1))
        {
            TensorPrimitives.Add(sums, lane, sums);
        }

        Refusal.Unless(SampleSize > 0, nameof(responses), "Nobody with a positive weight answered any item.");
    }

    public PosteriorTable Table { get; }

    public ValueList<AttributePattern> Patterns => Table.Model.Patterns;

    public override double SampleSize => sums[^1];

    public double LogLikelihood => sums[^2];

    public override Reported<ExpectedCounts> ByPattern => Reported<ExpectedCounts>.Of(this);

    public override ItemCounts Counts => field ??= Pooled();

    public override double[] Accuracies => [.. sums[tail..^2].Select(sum => sum / SampleSize)];

    public double Successes(int pattern, int item) => sums[(2 * pattern * items) + item];

    public double Trials(int pattern, int item) => sums[(((2 * pattern) + 1) * items) + item];

    public override Reported<double> Rmsd(int item)
    {
        var (squares, all) = (0.0, 0.0);
        for (var l = 0; l < Patterns.Count; l++)
        {
            var trials = Trials(l, item);
            var excess = Successes(l, item) - (trials * Model.Items.Probability(item, Patterns[l]));
            (squares, all) = (squares + (trials > 0 ? excess * excess / trials : 0), all + trials);
        }

        return all > 0 ? Reported<double>.Of(Math.Sqrt(squares / all)) : Reported<double>.Not(Unanswered);
    }

    /// <summary>
    /// Writes 1 for each right answer in the first J places, and for each given answer in the next J, if any.
    /// </summary>
    internal static void Indicators(Responses responses, int person, Span<double> indicators)
    {
        var items = responses.ItemCount;
        Bits.Spread(responses.Right(person), indicators[..items]);
        if (responses.HasMissing)
        {
            Bits.Spread(responses.Answered(person), indicators[items..]);
        }
        else
        {
            indicators[items..].Fill(1);
        }
    }

    private ItemCounts Pooled()
    {
        var test = Model.Items.Measurement;
        var (successes, trials) = (new double[test.SlotCount], new double[test.SlotCount]);
        foreach (var (l, slots) in Table.Slots.Index())
        {
            for (var j = 0; j < items; j++)
            {
                successes[slots[j]] += Successes(l, j);
                trials[slots[j]] += Trials(l, j);
            }
        }

        return ItemCounts.Own(test, successes, trials);
    }

    private void AddBlock(int first, int count, double[] lane)
    {
        var (answers, persons) = (new double[2 * items], Math.Min(count, Responses.PersonCount - first));
        using var own = new ExactPosterior(Table, first + persons);
        var posterior = own.Masses;
        foreach (var person in Enumerable.Range(first, persons).Where(Responses.IsInformative))
        {
            own.Load(Responses, person);
            var weight = Responses.Weight(person);
            Indicators(Responses, person, answers);
            for (var l = 0; l < posterior.Length; l++)
            {
                if (posterior[l] > Negligible)
                {
                    var row = lane.AsSpan(l * answers.Length, answers.Length);
                    TensorPrimitives.MultiplyAdd(answers, weight * posterior[l], row, row);
                }
            }

            AddAccuracy(own, own.Mode().Pattern, weight, lane.AsSpan(tail));
            lane[^2] += weight * own.LogLikelihood;
            lane[^1] += weight;
        }
    }
}
