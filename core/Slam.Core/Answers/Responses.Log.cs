namespace Slam.Core;

// Responses that also keep every attempt, in order. Every other member describes the first attempts.
public sealed partial record Responses
{
    /// <summary>Whether every attempt is kept in order, as knowledge tracing needs. <see cref="Answer"/> then gives the first.</summary>
    public bool HasLog => Log is not null;

    internal AnswerLog? Log { get; private init; }

    /// <summary>A log in which persons learn. Each person's attempts are in order of time, and an item may recur.</summary>
    public static Responses FromLog(int personCount, int itemCount, IEnumerable<GivenAnswer> attempts) =>
        Logged(personCount, itemCount, [.. attempts], []);

    /// <summary>A log in any order, with the time of each attempt in any one unit. Equal times keep their order.</summary>
    public static Responses FromTimedLog(
        int personCount,
        int itemCount,
        IEnumerable<GivenAnswer> attempts,
        IEnumerable<double> times
    )
    {
        GivenAnswer[] all = [.. attempts];
        double[] own = [.. times];
        Require.That(
            own.Length == all.Length && own.All(double.IsFinite),
            nameof(times),
            $"Give {all.Length} finite times."
        );
        return Logged(personCount, itemCount, all, own);
    }

    /// <summary>These responses with only the first attempts, as for a model in which nobody learns.</summary>
    public Responses WithoutLog() => this with { Log = null };

    /// <summary>The answered attempts of the log, in the order in which they were listed; none without a log.</summary>
    public ValueList<GivenAnswer> LoggedAttempts() =>
        Log?.Answered() is { } log
            ?
            [
                .. log.AsListed()
                    .Select(row => new GivenAnswer(row.Person, log.Codes[row.At] >> 1, (log.Codes[row.At] & 1) == 1)),
            ]
            : [];

    internal static Responses OfLog(int itemCount, AnswerLog log, double[]? weights) =>
        new(itemCount, log.FirstAttempts(itemCount), weights) { Log = log };

    /// <summary>The log, for a caller that cannot do without the order.</summary>
    internal AnswerLog RequireLog() =>
        Log
        ?? throw Refusal.Of(
            "responses",
            "Following learners over time needs their attempts in order. Read a log with InputOptions.OverTime, or make one with Responses.FromLog."
        );

    private static Responses Logged(int personCount, int itemCount, GivenAnswer[] attempts, double[] times)
    {
        Require.InRange(personCount, 1, Array.MaxLength - 1);
        Require.InRange(itemCount, 1, Limits.Items);
        (int, int) Row(int at) =>
            (
                Require.Index(attempts[at].Person, personCount),
                AnswerLog.Code(Require.Index(attempts[at].Item, itemCount), attempts[at].IsRight ? 1 : 0)
            );
        return OfLog(itemCount, AnswerLog.Of(personCount, attempts.Length, Row, times), null);
    }
}
