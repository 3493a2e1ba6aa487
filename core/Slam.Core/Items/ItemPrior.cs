namespace Slam.Core;

/// <summary>What is assumed of the items beside their counts, and so their M-step. It knows no structural model.</summary>
internal abstract record ItemPrior
{
    /// <summary>Nothing: maximum likelihood.</summary>
    public static ItemPrior Flat { get; } = new FlatPrior();

    /// <summary>The M-step of every item. A prior that is learned from the items moves too.</summary>
    public abstract ItemEstimates Update(ItemEstimates items, ItemCounts counts, BlockMap? map);

    /// <summary>What it takes from the objective of EM.</summary>
    public virtual double Penalty(double[] theta) => 0;

    private sealed record FlatPrior : ItemPrior
    {
        public override ItemEstimates Update(ItemEstimates items, ItemCounts counts, BlockMap? map) =>
            items.At(counts.Maximize(items.Theta));
    }
}
