using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// Weighted sums over the persons' posteriors, by pattern and item. Unlike the E-step's statistics they are not pooled
/// into Q's groups, so they can show where Q or an item's model is wrong. Persons without an answer are left out.
/// </summary>
internal sealed class ExpectedCounts
{
    /// <summary>A posterior probability below this adds nothing that a statistic could show.</summary>
    internal const double Negligible = 1e-18;

    // For each pattern J successes and J trials; then the K + 2 accuracies, the log-likelihood and N.
    private readonly double[] sums;
    private readonly int items;
    private readonly int tail;

    public ExpectedCounts(SlamModel model, Responses responses, BlockMap? map)
    {
        (Table, Responses, Map) = (new(model), responses, map ?? BlockMap.Sequential);
        Table.Check(responses);
        (items, tail) = (model.Q.ItemCount, checked(2 * model.Q.ItemCount * model.Patterns.Count));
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

    /// <summary>The counts of several groups of persons, added up by pattern. The model is their mixture, and the responses the first's.</summary>
    public ExpectedCounts(ItemParameters shared, ExpectedCounts[] parts)
    {
        var shares = parts
            .SelectMany(part =>
                part.Model.Patterns.Zip(part.Model.Proportions, (pattern, share) =>
                    (pattern, Size: share * part.SampleSize)
                )
            )
            .AggregateBy(entry => entry.pattern, 0.0, (sum, entry) => sum + entry.Size)
            .ToArray();
        var model = new SlamModel(
            shared,
            [.. shares.Select(share => share.Key)],
            [.. Proportion.Of([.. shares.Select(share => share.Value)])]
        );
        (Table, Responses, Map, items) = (new(model), parts[0].Responses, parts[0].Map, parts[0].items);
        tail = 2 * items * shares.Length;
        sums = new double[tail + model.Q.AttributeCount + 4];
        var places = model.Patterns.Index().ToDictionary(entry => entry.Item, entry => 2 * items * entry.Index);
        foreach (var part in parts)
        {
            TensorPrimitives.Add(sums.AsSpan(tail), part.sums.AsSpan(part.tail), sums.AsSpan(tail));
            foreach (var (l, pattern) in part.Model.Patterns.Index())
            {
                var row = sums.AsSpan(places[pattern], 2 * items);
                TensorPrimitives.Add(row, part.sums.AsSpan(2 * items * l, 2 * items), row);
            }
        }
    }

    public PosteriorTable Table { get; }

    public Responses Responses { get; }

    public BlockMap Map { get; }

    public SlamModel Model => Table.Model;

    public double SampleSize => sums[^1];

    public double LogLikelihood => sums[^2];

    /// <summary>The means of <see cref="PosteriorTable.AddAccuracy"/>.</summary>
    public double[] Accuracies => [.. sums[tail..^2].Select(sum => sum / SampleSize)];

    public double Successes(int pattern, int item) => sums[(2 * pattern * items) + item];

    public double Trials(int pattern, int item) => sums[(((2 * pattern) + 1) * items) + item];

    /// <summary>
    /// Writes 1 for each right answer in the first J places, and for each given answer in the next J, if any.
    /// </summary>
    internal static void Indicators(Responses responses, int person, Span<double> indicators)
    {
        var (items, complete) = (responses.ItemCount, !responses.HasMissing);
        var right = responses.Right(person);
        var answered = responses.Answered(person);
        for (var j = 0; j < items; j++)
        {
            indicators[j] = Bits.Get(right, j);
        }

        for (var j = 0; j < indicators.Length - items; j++)
        {
            indicators[items + j] = complete ? 1 : Bits.Get(answered, j);
        }
    }

    private void AddBlock(int first, int count, double[] lane)
    {
        var (posterior, answers) = (new double[Table.Width], new double[2 * items]);
        var end = first + Math.Min(count, Responses.PersonCount - first);
        var (reader, persons) = (Table.Open(Responses, end), Enumerable.Range(first, end - first));
        foreach (var person in persons.Where(Responses.IsInformative))
        {
            var (mode, _, logLikelihood) = reader.Fill(person, posterior);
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

            Table.AddAccuracy(posterior, mode, weight, lane.AsSpan(tail));
            lane[^2] += weight * logLikelihood;
            lane[^1] += weight;
        }
    }
}
