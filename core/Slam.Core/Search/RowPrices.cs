namespace Slam.Core;

/// <summary>What a row of Q must add to the log-likelihood for its entries and its parameters.</summary>
/// <param name="SampleSize">N.</param>
/// <param name="Given">The user's Q, if changes to it are charged and not entries.</param>
internal sealed record RowPrices(double SampleSize, QMatrix? Given)
{
    /// <summary>BIC's price of a parameter.</summary>
    public double Parameter => 0.5 * Math.Log(Math.Max(SampleSize, 8));

    /// <summary>The price of a 1 where no Q is given, at each K. It is no parameter and costs less than one, but is a choice among K.</summary>
    public Func<int, double> One { get; init; } =
        attributes => Math.Max(0.3 * Math.Log(Math.Max(SampleSize, 8)), Math.Log(attributes));

    /// <summary>The price of naming a row. A change to a given Q also pays for being the best of all that could be tried.</summary>
    public double Entries(int item, int[] row, int attributes) =>
        Given is null
            ? One(attributes) * row.Length
            : (Parameter + Math.Log((double)Given.ItemCount * Given.AttributeCount))
                * (row.Length + Given.AttributesOfItem[item].Length - (2 * row.Count(Given.Rows[item].Has)));

    public double Entries(QMatrix q) =>
        q.AttributesOfItem.Select((row, item) => Entries(item, row, q.AttributeCount)).Sum();

    public double Value(int item, RowLikelihood likelihood, FittedRow row) =>
        row.LogLikelihood
        - Entries(item, row.Attributes, likelihood.AttributeCount)
        - (Parameter * likelihood.Model.Terms(row.Theta.Length).Length);

    /// <summary>The price of a whole test: its entries and its items' parameters.</summary>
    public double Of(MeasurementModel test) =>
        Entries(test.Q) + (Parameter * test.Models.Select((model, j) => model.Terms(test.GroupCount(j)).Length).Sum());
}
