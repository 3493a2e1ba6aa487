using static System.FormattableString;

namespace Slam.Core;

/// <summary>By how much one model predicts new persons' answers better than another, in log-likelihood an answer.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Error">Its standard error over persons, after Vuong (1989).</param>
internal readonly record struct Lead(double Value, double Error)
{
    /// <summary>A smaller lead changes a typical predicted probability by about 0.03 at most.</summary>
    public const double Material = 0.002;

    public bool IsClear => Value > Math.Max(Material, 2 * Error);

    public Lead Reversed => this with { Value = -Value };

    /// <summary>As in "predicts clearly better (by …)".</summary>
    public override string ToString() =>
        (
            IsClear ? "predicts clearly better"
            : Reversed.IsClear ? "predicts clearly worse"
            : "predicts about as well"
        ) + Invariant($" ({Value:+0.0000;-0.0000;+0.0000} in log-likelihood an answer)");
}

/// <summary>A model before a hearing, with each person's log-likelihood.</summary>
/// <param name="Model">The model.</param>
/// <param name="Logs">One for each of the hearing's rows.</param>
/// <param name="Optimism">By how much their sum flatters the model, were it fitted to all persons.</param>
internal sealed record Contender(FittedModel Model, double[] Logs, double Optimism);

/// <summary>Some of a fit's persons, taken as one group, on whom its rivals are estimated and compared with it.</summary>
internal sealed class Hearing
{
    private const int FirstPersons = 1000;
    private const int MostPersons = 4000;
    private const int FewestPersons = 200;

    // Fewer answers than this to an item do not fix it, so a log is heard whole if that can be paid for.
    private const int AnswersAnItem = 100;

    // All the rivals together cost about this many multiplications an answer.
    private const double Cost = 10_000;

    private readonly double part;
    private readonly double evidenceScale;

    private Hearing(Fit fit, ChainRows all, int persons, double tested, Prerequisite[] orders, BlockMap map)
    {
        (Fit, Orders, Map, Key) = (fit, orders, map, new RandomKey(fit.Settings.Seed).Split(-70));
        var some = all.Thin(persons, Key);

        // A thinned row is one observation, however many persons it stood for.
        var scale = some.Count < all.Count ? Math.Min(1, some.Count / some.Size) : 1;
        var answers = all.Responses.WithoutGroups().Gather(some.Rows.Items, [.. some.Weights.Select(w => w * scale)]);
        Rows = new(answers, [.. Enumerable.Range(0, some.Count)], [.. some.Weights.Select(w => (float)(w * scale))]);
        (part, evidenceScale) = (Rows.Size / all.Size, Math.Max(1, tested / Rows.Size));
        Answers = Rows.Rows.Sum(row => answers.Weight(row) * answers.AnswerCount(row));
    }

    public Fit Fit { get; }

    /// <summary>The direct orders that passed the fit's own test.</summary>
    public Prerequisite[] Orders { get; }

    public BlockMap Map { get; }

    public RandomKey Key { get; }

    /// <summary>The persons, one row each.</summary>
    public ChainRows Rows { get; }

    /// <summary>Their answers, with their weights.</summary>
    public double Answers { get; }

    /// <summary>The fitted model.</summary>
    public Contender Own => field ??= Entered(Fit.Fitted, part);

    /// <summary>Its posteriors.</summary>
    public PosteriorDraws Draws => field ??= Own.Model.WeightedDraws(Rows, Map);

    /// <summary>The fitted kind of model estimated again, from a start with few masters and from one with many.</summary>
    public Contender[] Restarts => field ??= [Refit(new(this) { Tilt = -1 }), Refit(new(this) { Tilt = 1 })];

    private double[] Shares => field ??= Draws.Mastery();

    /// <summary>A small hearing, and a larger one if there are more persons and the effort allows.</summary>
    public static Lazy<Hearing>[] Rising(
        Fit fit,
        Responses responses,
        OrderTest own,
        Prerequisite[] orders,
        BlockMap map
    )
    {
        var all = own.Everybody;
        var length = (double)all.AnswerCount / all.Count;
        var affordable = fit.Settings.Budget.Times(Effort.Challenges, Cost * length);
        var needed = AnswersAnItem * responses.ItemCount / length;
        int Size(double wanted) =>
            (int)Math.Min(all.Count, Math.Max(FewestPersons, Math.Min(affordable, Math.Max(wanted, needed))));
        var (first, last) = (Size(FirstPersons), Size(MostPersons));
        int[] sizes = last < 2 * first ? [last] : [first, last];
        return Array.ConvertAll(sizes, size => new Lazy<Hearing>(() => new(fit, all, size, own.Size, orders, map)));
    }

    /// <summary>The fitted kind of population, free to break its orders, estimated from this start.</summary>
    public Contender Refit(Loosening start) => Entered(Fit.Fitted.Loosened(start));

    /// <summary>A model that was estimated on these persons.</summary>
    public Contender Entered(FittedModel model) => Entered(model, 1);

    public Lead LeadOf(Contender one, Contender other)
    {
        var weights = Rows.Weights;
        var mean = weights.Select((weight, i) => weight * (one.Logs[i] - other.Logs[i])).Sum() / Rows.Size;
        var squares = weights.Select((weight, i) => weight * Math.Pow(one.Logs[i] - other.Logs[i] - mean, 2)).Sum();
        return new(((mean * Rows.Size) - one.Optimism + other.Optimism) / Answers, Math.Sqrt(squares) / Answers);
    }

    /// <summary>The orders that fail their test under any of these rivals, and the shares that they move.</summary>
    public Objections Disagreement(Contender[] rivals, string noun)
    {
        var tests = Array.ConvertAll(rivals, rival => new OrderTest(rival.Model, Rows, Rows, Map, evidenceScale));

        // Both are means over the same persons, so who was drawn for the hearing hardly matters.
        var moves = Array.ConvertAll(tests, test =>
            test.Draws.Mastery().Zip(Shares, (to, from) => to - from).ToArray()
        );
        return new(noun)
        {
            ToOrders = orders =>
            {
                var findings = Array.ConvertAll(tests, test => test.Findings(orders));
                return
                [
                    .. orders.Select(
                        (_, at) =>
                            findings.Select(own => own[at].Reason).FirstOrDefault(reason => reason.Length > 0)
                                is { } doubt
                                ? $"under {noun}, {doubt}"
                                : ""
                    ),
                ];
            },
            ToShare = k =>
                moves.Select(own => own[k]).MaxBy(Math.Abs) is var move && !(Math.Abs(move) <= Challenges.MaterialMove)
                    ? Invariant($"{noun} moves it by {move:+0.00;-0.00}")
                    : "",
        };
    }

    // Akaike's correction in two halves: for having been fitted to these persons, and for being fitted at all.
    private Contender Entered(FittedModel model, double seen) =>
        new(
            model,
            model.LogLikelihoods(Rows, Map),
            (
                (seen * model.Freedom(Rows.Size / seen, Answers / seen, Map))
                + (part * model.Freedom(Rows.Size / part, Answers / part, Map))
            ) / 2
        );
}
