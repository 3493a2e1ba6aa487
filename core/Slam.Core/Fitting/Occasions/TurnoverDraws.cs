namespace Slam.Core;

/// <summary>
/// One attribute's change over the sweeps of a sampler. A rate's variance is that of its value among these persons, whose patterns are
/// in doubt, plus the binomial variance that known patterns would leave. It does not rest on the law's form. A working buffer.
/// </summary>
internal sealed class TurnoverDraws
{
    private readonly (double Sum, double Squares, double Within)[] rates = new (double, double, double)[4];
    private Turnover total;
    private int count;

    /// <summary>Notes a sweep's persons by what they held before and after.</summary>
    public void Add(double neither, double gained, double lost, double both)
    {
        // Half a person in each cell, as under Jeffreys's prior, keeps a rate of 0 from seeming certain.
        (neither, gained, lost, both) = (neither + 0.5, gained + 0.5, lost + 0.5, both + 0.5);
        var size = neither + gained + lost + both;
        (total, count) = (total.Plus(new(lost + both, gained, lost), 1 / size), count + 1);
        void Note(int at, double value, double within) =>
            rates[at] = (rates[at].Sum + value, rates[at].Squares + (value * value), rates[at].Within + within);
        void Rate(int at, double some, double all) => Note(at, some / all, some * (all - some) / (all * all * all));
        var change = (gained - lost) / size;
        Rate(0, gained + both, size);
        Note(1, change, (((gained + lost) / size) - (change * change)) / size);
        Rate(2, gained, neither + gained);
        Rate(3, lost, lost + both);
    }

    public TurnoverEstimate Estimate()
    {
        Reported<double> Error(int at) =>
            Reported<double>.Of(
                Math.Sqrt(
                    Math.Max(0, ((rates[at].Squares + rates[at].Within) / count) - Math.Pow(rates[at].Sum / count, 2))
                )
            );
        return new(default(Turnover).Plus(total, 1.0 / count), Error(0), Error(1), Error(2), Error(3));
    }
}
