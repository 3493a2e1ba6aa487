namespace Slam.Core;

/// <summary>A 2 x 2 table as the shares of right answers to both items, to the first and to the second.</summary>
internal readonly record struct Fourfold(double Both, double First, double Second)
{
    public bool Varies => Math.Min(First * (1 - First), Second * (1 - Second)) > 1e-10;

    public double Correlation =>
        Math.Clamp((Both - (First * Second)) / Math.Sqrt(First * (1 - First) * Second * (1 - Second)), -1, 1);

    /// <summary>N times the variance of a sample's correlation, by the delta method.</summary>
    public double CorrelationVariance
    {
        get
        {
            var (rho, sum) = (Correlation, 0.0);
            for (var cell = 0; cell < 4; cell++)
            {
                var x = ((cell & 1) - First) / Math.Sqrt(First * (1 - First));
                var y = ((cell >> 1) - Second) / Math.Sqrt(Second * (1 - Second));
                var influence = (x * y) - (rho / 2 * ((x * x) + (y * y)));
                sum += this[cell] * influence * influence;
            }

            return sum;
        }
    }

    /// <summary>A cell's share, kept off zero. Bit 0 is the first answer and bit 1 the second.</summary>
    public double this[int cell] =>
        Math.Max(
            1e-12,
            cell switch
            {
                3 => Both,
                2 => Second - Both,
                1 => First - Both,
                _ => 1 - First - Second + Both,
            }
        );

    /// <summary>The table with this one's odds ratio and the other's margins (Plackett, 1965).</summary>
    public Fourfold OnMarginsOf(Fourfold other)
    {
        var (odds, product) = (this[0] * this[3] / (this[1] * this[2]), other.First * other.Second);
        var sum = 1 + ((other.First + other.Second) * (odds - 1));
        var root = Math.Sqrt(Math.Max(0, (sum * sum) - (4 * odds * (odds - 1) * product)));
        return other with { Both = sum > 0 ? 2 * odds * product / (sum + root) : (sum - root) / (2 * (odds - 1)) };
    }
}

/// <summary>Two items' table among the persons who answered both, and under the model.</summary>
internal readonly record struct PairTable(int First, int Second, double Persons, Fourfold Observed, Fourfold Expected)
{
    /// <summary>What the model's association gives on the observed margins.</summary>
    public Fourfold Fitted => Expected.OnMarginsOf(Observed);

    /// <summary>
    /// The signed root of the deviance from <see cref="Fitted"/>, with Yates's correction. Unlike a difference of
    /// correlations it is normal far into the tails, even for a dozen persons.
    /// </summary>
    /// <param name="effect">The pair's design effect.</param>
    public double Z(double effect)
    {
        var fitted = Fitted;
        var gap = Observed.Both - fitted.Both;
        var nearer = fitted with
        {
            Both = fitted.Both + Math.CopySign(Math.Max(0, Math.Abs(gap) - (Math.Min(effect, 1) / 2 / Persons)), gap),
        };
        var deviance = 0.0;
        for (var cell = 0; cell < 4; cell++)
        {
            deviance += 2 * Persons * nearer[cell] * Math.Log(nearer[cell] / fitted[cell]);
        }

        return deviance > 0 ? Math.CopySign(Math.Sqrt(deviance / effect), gap) : 0;
    }
}
