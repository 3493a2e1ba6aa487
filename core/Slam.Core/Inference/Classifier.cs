using System.Numerics;
using System.Runtime.InteropServices;

namespace Slam.Core;

/// <summary>
/// Classifies persons under a model. Make one and use it for any number of batches; it never holds more than one
/// person's posterior a thread. Immutable and thread-safe.
/// </summary>
public sealed class Classifier
{
    private readonly double[] holders;

    private Classifier(SlamModel model)
    {
        Table = new(model);
        holders = new double[checked(model.Q.AttributeCount * Table.Width)];
        for (var l = 0; l < model.Patterns.Count; l++)
        {
            foreach (var k in model.Patterns[l].Attributes)
            {
                holders[(k * Table.Width) + l] = 1;
            }
        }
    }

    /// <summary>The model whose patterns the persons are put in.</summary>
    public SlamModel Model => Table.Model;

    internal PosteriorTable Table { get; }

    /// <summary>
    /// How many persons make a block of work that is long enough to share out and short enough to cancel.
    /// </summary>
    internal int BlockSize =>
        (int)Math.Clamp((1L << 22) / ((long)Table.Width * (Model.Q.ItemCount + Model.Q.AttributeCount)), 8, 4096);

    /// <summary>The classifier of a model.</summary>
    public static Classifier From(SlamModel model) => new(model);

    /// <summary>Every person's most probable pattern and mastery probabilities. Weights play no part.</summary>
    /// <exception cref="LimitExceededException">Persons times attributes exceed what one array holds.</exception>
    public Classification Classify(Responses responses, BlockMap? map = null) =>
        ClassifyRange(responses, 0, responses.PersonCount, map ?? BlockMap.Sequential);

    /// <summary>One person's posterior probability of each of the model's patterns.</summary>
    public ValueList<double> Posterior(Responses responses, int person)
    {
        Table.Check(responses);
        var posterior = new double[Table.Width];
        Table.Fill(responses, Require.Index(person, responses.PersonCount), posterior);
        return [.. posterior.AsSpan(0, Model.Patterns.Count)];
    }

    internal Classification ClassifyRange(Responses responses, int first, int count, BlockMap map)
    {
        Table.Check(responses);
        var (attributes, block) = (Model.Q.AttributeCount, BlockSize);
        if ((long)count * attributes > Array.MaxLength)
        {
            throw new LimitExceededException(
                $"{count} persons with {attributes} attributes are too many for one result. Classify them in batches."
            );
        }

        var (verdicts, mastery) = (new Classification.Verdict[count], new double[count * attributes]);
        map.Run((count + block - 1) / block, index =>
        {
            var posterior = new double[Table.Width];
            for (var i = index * block; i < Math.Min(count, (index + 1L) * block); i++)
            {
                var (mode, ties, _) = Table.Fill(responses, first + i, posterior);
                verdicts[i] = new(mode, Math.Min(posterior[mode], 1), ties, AnswerCount(responses, first + i));
                Mastery(posterior, mastery.AsSpan(i * attributes, attributes));
            }
        });
        return new(Model.Patterns, ValueList.Own(verdicts), ValueList.Own(mastery));
    }

    /// <summary>Each attribute's share of a posterior.</summary>
    internal void Mastery(ReadOnlySpan<double> posterior, Span<double> mastery)
    {
        var shares = MemoryMarshal.Cast<double, Vector<double>>(posterior);
        var held = MemoryMarshal.Cast<double, Vector<double>>(holders.AsSpan());
        for (var k = 0; k < mastery.Length; k++)
        {
            var sum = Vector<double>.Zero;
            var row = held.Slice(k * shares.Length, shares.Length);
            for (var v = 0; v < shares.Length; v++)
            {
                sum += shares[v] * row[v];
            }

            mastery[k] = double.MinNative(Vector.Sum(sum), 1);
        }
    }

    private static int AnswerCount(Responses responses, int person)
    {
        var count = responses.HasMissing ? 0 : responses.ItemCount;
        foreach (var word in responses.Answered(person))
        {
            count += BitOperations.PopCount(word);
        }

        return count;
    }
}
