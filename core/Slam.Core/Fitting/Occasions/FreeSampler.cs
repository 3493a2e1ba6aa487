namespace Slam.Core;

/// <summary>
/// Draws the items and <see cref="FreeTransitions"/> from their posterior, by a Gibbs sampler that starts at the estimates. Maximum
/// likelihood rules out every transition that nobody happened to take, which would make each person's change seem too sure.
/// </summary>
internal static class FreeSampler
{
    private const int Kept = 20;
    private const int Discarded = 5;
    private const int Spacing = 4;

    // Jeffreys's prior: half a person in every transition.
    private const double PriorPersons = 0.5;

    public static (double[] Theta, TransitionLaw[] Laws)[] Draw(
        Panel panel,
        double[] theta,
        FreeTransitions[] first,
        RandomKey key,
        BlockMap map
    )
    {
        var (test, random) = (panel.Copies.Split, key.Stream());
        FreeTransitions[] laws = [.. first];
        var (items, patterns, draws) = (
            new ItemChain(test, [.. theta], []),
            laws[0].Patterns,
            new List<(double[], TransitionLaw[])>()
        );
        var weights = new double[patterns.Count];
        for (var sweep = 1; sweep <= (Kept + Discarded) * Spacing; sweep++)
        {
            foreach (var (g, law) in laws.Index())
            {
                var (chain, moves) = (new ForwardBackward(new(law, test, items.Theta)), new double[law.Rows.Count]);
                foreach (var person in panel.Groups[g])
                {
                    chain.Smooth(person);
                    for (var (t, from) = (0, 0); t < person.Codes.Length; t++)
                    {
                        for (var to = 0; to < weights.Length; to++)
                        {
                            weights[to] = chain.Pair(t, from, to);
                        }

                        moves[(law.RowOf(t, from) * weights.Length) + (from = random.Pick(weights))]++;
                        foreach (var code in person.Codes[t])
                        {
                            items.Count(code >> 1, patterns.Items[from].Words, 0, code & 1);
                        }
                    }
                }

                for (var at = 0; at < moves.Length; at++)
                {
                    moves[at] = random.NextGamma(moves[at] + PriorPersons);
                }

                laws[g] = law with
                {
                    Rows =
                    [
                        .. moves
                            .Chunk(weights.Length)
                            .SelectMany(row => Proportion.Of([.. Proportion.Of(row).Select(share => share + 1e-7)])),
                    ],
                };
            }

            items.Step(test, ref random);
            if (sweep > Discarded * Spacing && sweep % Spacing == 0)
            {
                draws.Add(([.. items.Theta], [.. laws]));
            }

            // Gives the caller's map a chance to cancel.
            map.Run(1, _ => { });
        }

        return [.. draws];
    }
}
