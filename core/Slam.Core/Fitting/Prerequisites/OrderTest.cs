namespace Slam.Core;

/// <summary>Tests orders under one model on some persons, and remembers the results. A working buffer of one thread.</summary>
/// <param name="model">The model.</param>
/// <param name="everybody">All persons.</param>
/// <param name="rows">Those who are looked at.</param>
/// <param name="map">Runs the blocks.</param>
/// <param name="evidenceScale">How many times their evidence counts, where they stand for more persons.</param>
internal sealed class OrderTest(
    FittedModel model,
    ChainRows everybody,
    ChainRows rows,
    BlockMap map,
    double evidenceScale = 1
)
{
    /// <summary>Exceptions are rare when they make up less than this part of the scale.</summary>
    public const double Rare = ExceptionTest.Common / 2;

    // Common exceptions must be rejected at the one-sided 1% level by both routes.
    private const double LeastEvidence = 5.41;

    private const long MostMemory = 48 << 20;

    private readonly Dictionary<Prerequisite, PrerequisiteFinding> known = [];
    private readonly ExceptionTest?[] flips = new ExceptionTest?[model.Q.AttributeCount];

    public ChainRows Everybody => everybody;

    /// <summary>The sum of the weights of the persons who are looked at.</summary>
    public double Size => rows.Size;

    public PosteriorDraws Draws => field ??= model.WeightedDraws(rows, map);

    /// <summary>The fit's own test. Its orders are everybody's, whose answers to the shared items follow the mixture of the groups.</summary>
    public static OrderTest Of(Fit fit, Responses responses, BlockMap map)
    {
        var all = ChainRows.Of(
            fit.Settings.FreedItems.Count > 0 ? fit.SharedAnswers(responses) : responses,
            atLeast: 1
        );
        return new(
            fit.Fitted,
            all,
            all.Thin(Math.Clamp(400_000 / fit.Model.Q.AttributeCount, 3000, 10_000), new(0)),
            map
        );
    }

    /// <summary>Kept for the next wave where there is room. Threads may ask for different attributes at once.</summary>
    public ExceptionTest Flipping(int attribute)
    {
        var test = flips[attribute] ?? new(Draws, attribute);
        flips[attribute] = test.Memory * flips.Length <= MostMemory ? test : null;
        return test;
    }

    public PrerequisiteFinding[] Findings(Prerequisite[] orders)
    {
        Prerequisite[] pairs = [.. orders.Except(known.Keys)];
        var results = new ExceptionResult[2 * pairs.Length];

        // The draws are made before the threads ask for them.
        _ = pairs.Length > 0 ? Draws.Columns : null;
        var byFlipped = Enumerable
            .Range(0, results.Length)
            .GroupBy(at => at % 2 == 0 ? pairs[at / 2].Before : pairs[at / 2].After)
            .ToArray();
        map.Run(byFlipped.Length, index =>
        {
            var exceptions = Flipping(byFlipped[index].Key);
            foreach (var at in byFlipped[index])
            {
                results[at] = exceptions.Of(pairs[at / 2].Before, pairs[at / 2].After);
            }
        });
        foreach (var (at, pair) in pairs.Index())
        {
            known[pair] = Finding(pair, results[2 * at], results[(2 * at) + 1]);
        }

        return [.. orders.Select(order => known[order])];
    }

    private PrerequisiteFinding Finding(Prerequisite pair, ExceptionResult losing, ExceptionResult gaining)
    {
        var share = Math.Max(losing.Exceptions, gaining.Exceptions);
        var finding = new PrerequisiteFinding(
            pair.Before,
            pair.After,
            Math.Clamp(share, 0, 1),
            PrerequisiteStatus.Supported
        );
        return model.Items.Measurement.Implies(pair.Before, pair.After)
            ? finding with
            {
                Status = PrerequisiteStatus.ImpliedByQ,
                Reason = "no answer could show an exception",
            }
            : finding.Doubted(
                !(share < Rare * losing.Scale) ? "the answers show too many exceptions"
                : evidenceScale * Math.Min(losing.Evidence, gaining.Evidence) > LeastEvidence ? ""
                : "the answers do not rule out many exceptions"
            );
    }
}
