namespace Slam.Core;

/// <summary>Classifies persons under a network whose patterns are too many to list.</summary>
internal sealed class NetworkClassifier(NetworkModel model)
{
    public const int BlockSize = 128;

    private const int Sweeps = 64;

    // The mode's posterior needs fewer draws than the chances of the attributes.
    private const int Stride = 4;

    private readonly NetworkTables tables = new(model, new(model.Measurement), BlockMap.Sequential);

    public NetworkModel Model => model;

    /// <summary>A person's posterior probability of each of some patterns.</summary>
    public ValueList<double> Posterior(Responses responses, int person, ValueList<AttributePattern> patterns)
    {
        var posterior = new PersonPosterior(tables, Sweeps, withAllEdges: true);
        posterior.Run(responses, person, default);
        var evidence = posterior.Evidence(Stride).LogLikelihood;
        return [.. patterns.Select(pattern => Math.Min(1, Math.Exp(posterior.LogJoint(pattern) - evidence)))];
    }

    public Classification Classify(Responses responses, int first, int count, BlockMap map)
    {
        var attributes = model.Q.AttributeCount;
        var (patterns, verdicts, mastery) = (
            new AttributePattern[count],
            new Classification.Verdict[count],
            new double[count * attributes]
        );
        map.Run((count + BlockSize - 1) / BlockSize, block =>
        {
            var posterior = new PersonPosterior(tables, Sweeps, withAllEdges: true);
            for (var i = block * BlockSize; i < Math.Min(count, (block + 1L) * BlockSize); i++)
            {
                posterior.Run(responses, first + i, default);
                (patterns[i], var logJoint) = posterior.Mode();
                var chance = Math.Exp(logJoint - posterior.Evidence(Stride).LogLikelihood);
                for (var k = 0; k < attributes; k++)
                {
                    var holding = mastery[(i * attributes) + k] = Math.Min(posterior.Holding(k).Sum(), 1);

                    // A pattern is no likelier than any of its attributes, which the two estimates might otherwise miss.
                    chance = Math.Min(chance, Bits.Get(patterns[i].Words, k) == 1 ? holding : 1 - holding);
                }

                verdicts[i] = new(i, chance, 0, responses.ItemsAnswered(model.Q.Steps, first + i));
            }
        });
        return new(ValueList.Own(patterns), ValueList.Own(verdicts), ValueList.Own(mastery));
    }
}
