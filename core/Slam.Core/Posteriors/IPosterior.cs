namespace Slam.Core;

/// <summary>One of a posterior's weighted states: a pattern that the model lists, or a draw.</summary>
/// <param name="Pattern">The attributes.</param>
/// <param name="Mass">Its weight.</param>
/// <param name="Ability">The mean ability given it.</param>
internal readonly record struct WeightedState(ReadOnlyMemory<ulong> Pattern, double Mass, double Ability);

/// <summary>The most probable pattern.</summary>
/// <param name="Pattern">The pattern that stands for the most probable class.</param>
/// <param name="Posterior">Its own probability.</param>
/// <param name="ClassPosterior">That of all the patterns that it stands for.</param>
/// <param name="Ties">How many other patterns are as probable.</param>
internal readonly record struct PosteriorMode(
    AttributePattern Pattern,
    double Posterior,
    double ClassPosterior,
    int Ties
);

/// <summary>
/// One person's posterior at a time. It depends on their answers alone, not on other persons, batches or threads. A working
/// buffer of one thread, whose memory goes back to the pool when it is disposed.
/// </summary>
internal interface IPosterior : IDisposable
{
    /// <summary>The number of states.</summary>
    int Count { get; }

    /// <summary>The largest mass of a state.</summary>
    double Heaviest { get; }

    /// <summary>The logarithm of the probability of the answers.</summary>
    double LogEvidence { get; }

    /// <summary>The probability that the answers do not depend on the attributes; null if the model has no such persons.</summary>
    double? Careless => null;

    /// <summary>Every state. A mixture may hold a pattern several times.</summary>
    IEnumerable<WeightedState> States => Enumerable.Range(0, Count).Select(state => this[state]);

    WeightedState this[int state] { get; }

    /// <summary>Takes up a person. It is quickest through one set of responses, in rising order.</summary>
    void Load(Responses responses, int person);

    /// <summary>
    /// Writes the chance of a right answer at each attempt of a person's log, from the earlier attempts alone. Where nobody
    /// learns, only the first answer to an item is evidence.
    /// </summary>
    void EachNext(Responses responses, int person, Span<double> chances)
    {
        var codes = responses.RequireLog().Of(person);
        var (earlier, isStale) = (new Dictionary<int, GivenAnswer>(), true);
        for (var t = 0; t < codes.Length; t++)
        {
            if (isStale)
            {
                Load(Responses.FromAnswers(1, responses.ItemCount, earlier.Values), 0);
            }

            var item = AnswerLog.ItemOf(codes[t]);
            chances[t] = Math.Clamp(Right(item), 0, 1);
            isStale = codes[t] >= 0 && earlier.TryAdd(item, new(0, item, (codes[t] & 1) == 1));
        }
    }

    /// <summary>Gives one part of a mixture its own random numbers, so that the parts' Monte Carlo errors average out.</summary>
    void Separate(int part) { }

    /// <summary>Writes each attribute's probability.</summary>
    void Mastery(Span<double> mastery);

    /// <summary>Writes the probabilities of having gained, and lost, each attribute since the occasion before. False if there was none.</summary>
    bool Change(Span<double> gained, Span<double> lost) => false;

    PosteriorMode Mode();

    /// <summary>The probability of a pattern, with all that it stands for.</summary>
    double Of(AttributePattern pattern);

    /// <summary>The probabilities that a person who is given a pattern has just that one, and one that answers alike.</summary>
    (double Whole, double InClass) Hits(AttributePattern pattern);

    /// <summary>The probability of a right answer to a row of Q.</summary>
    double Right(int item);

    /// <summary>That of right answers to all rows from one to another.</summary>
    double AllRight(int first, int last);
}
