namespace Slam.Core;

/// <summary>
/// Where exact EM for a network of few attributes stands. The list's E-step over all patterns gives the items' counts and
/// each pattern's persons, who are then spread over the abilities.
/// </summary>
/// <param name="Items">The items, which the parts share.</param>
/// <param name="Parts">Each group of persons with its network.</param>
/// <param name="Given">The attributes whose parents were given.</param>
internal sealed record ExactNetworkState(ItemEstimates Items, ExactNetworkState.Part[] Parts, AttributePattern Given)
{
    public int Iteration { get; private init; }

    /// <summary>The largest move of a probability or share in the last step.</summary>
    public double Change { get; private init; } = double.PositiveInfinity;

    /// <summary>What the last step updated the items from.</summary>
    public ItemCounts? Counts { get; private init; }

    /// <summary>Goes on from the networks of stochastic EM.</summary>
    public static ExactNetworkState Init(NetworkState from, ItemEstimates items, Sample[] samples)
    {
        Part First(NetworkPart part, Sample sample)
        {
            var patterns = from.ModelOf(part).Expand().Patterns;
            int[][] states = [.. patterns.Select(pattern => part.Network.StatesOf(pattern))];
            return new(sample, new(items.Parameters.Measurement, patterns), states, part.Rule, part.Network);
        }

        return new(items, [.. from.Parts.Zip(samples, First)], from.Given);
    }

    public ExactNetworkState Step(BlockMap map)
    {
        var sums = Array.ConvertAll(Parts, part =>
            SufficientStatistics.Sum(part.Sample, part.Layout, new(part.Layout, Items.Theta, part.Shares, 1), map)
        );
        var counts = sums.Select(own => own.Counts).Aggregate((all, own) => all.Add(own));
        var (items, parts) = (
            Items.Update(counts, map),
            Parts.Zip(sums, (part, own) => part.Update(own.ExpectedPersons, Given)).ToArray()
        );
        var move = Parts.Zip(parts, (before, after) => Proportion.Distance(before.Shares, after.Shares)).Max();
        return new(items, parts, Given)
        {
            Iteration = Iteration + 1,
            Change = Math.Max(Proportion.Distance(items.Theta, Items.Theta), move),
            Counts = counts,
        };
    }

    /// <summary>Some persons and their network, with each pattern's state in every node.</summary>
    internal sealed record Part(
        Sample Sample,
        PatternLayout Layout,
        int[][] States,
        NodeRegression Rule,
        Network Network
    )
    {
        private AbilityLanes[] Joint => field ??= NetworkTables.Joint(Network, States);

        public double[] Shares => field ??= Proportion.Of([.. Joint.Select(own => (double)own.Sum())]);

        public Part Update(ValueList<double> persons, AttributePattern given)
        {
            var counts = new AbilityLanes[4 * Network.AttributeCount];
            for (var l = 0; l < States.Length; l++)
            {
                var own = Joint[l] * (float)(persons[l] / Shares[l]);
                foreach (var state in States[l])
                {
                    counts[state] += own;
                }
            }

            return new(Sample, Layout, States, Rule, Rule.Update(Network, [.. NodeCounts.From(counts)], given).Network);
        }
    }
}
