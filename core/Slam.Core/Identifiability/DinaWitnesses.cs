namespace Slam.Core;

/// <summary>
/// Two parameter sets with one distribution, for a complete Q that fails the DINA conditions. In both, the attributes
/// at fault are independent of the others. The first has equal shares and probabilities 0.2 and 0.8. The algebra is
/// written for DINA; DINO complements patterns and answers.
/// </summary>
internal static class DinaWitnesses
{
    private const double Guess = 0.2;
    private const double Top = 0.8;
    private const double Rise = Top - Guess;

    public static ValueList<SlamModel> Of(TestStructure test, ValueList<int> atFault) =>
        test.Q.ItemsOfAttribute[atFault[0]].Length < 3
            ? TooFewItems(test, atFault[0])
            : SameItems(test, atFault[0], atFault[1]);

    // Two items show two means and a covariance, which leaves the attribute's share free to move from 1/2.
    private static ValueList<SlamModel> TooFewItems(TestStructure test, int attribute)
    {
        const double Share = 0.6,
            SingleRise = Rise / 2 / (1 - Share),
            SingleGuess = 0.5 - (Share * SingleRise);
        var items = test
            .Q.ItemsOfAttribute[attribute]
            .Select(j =>
                j == test.Singles[attribute][0]
                    ? (j, SingleGuess, SingleGuess + SingleRise)
                    : (j, Guess, Guess + (Rise / 2 / Share))
            );
        return Pair(test, [attribute], items, pattern => pattern.Has(attribute) ? Share : 1 - Share);
    }

    // Only their two single items tell 00, 01 and 10 apart. Dividing those items' rises by x and y keeps their three
    // moments, and the shares still sum to 1 when (2 − x)(2 − y) = 1.
    private static ValueList<SlamModel> SameItems(TestStructure test, int first, int second)
    {
        const double X = 1.1,
            Y = 2 - (1 / (2 - X)),
            Neither = X * Y / 4;
        return Pair(
            test,
            [first, second],
            [(test.Singles[first][0], Top - (Rise / X), Top), (test.Singles[second][0], Top - (Rise / Y), Top)],
            pattern =>
                (pattern.Has(first), pattern.Has(second)) switch
                {
                    (true, true) => 0.25,
                    (true, false) => (Y / 2) - Neither,
                    (false, true) => (X / 2) - Neither,
                    (false, false) => Neither,
                }
        );
    }

    private static ValueList<SlamModel> Pair(
        TestStructure test,
        int[] attributes,
        IEnumerable<(int Item, double Low, double High)> items,
        Func<AttributePattern, double> share
    )
    {
        var dual = test.Gate == Gate.Disjunctive;
        var first = Witnesses.Plain(test, AllPatternsCheck.Shown(test, attributes, othersPresent: !dual));
        var flat = first.Items.Flat.ToArray();
        foreach (var (item, low, high) in items)
        {
            var start = test.Measurement.Offsets[item];
            (flat[start], flat[start + 1]) = dual ? (1 - high, 1 - low) : (low, high);
        }

        var copies = first.Patterns.Count >> attributes.Length;
        var shares = first.Patterns.Select(pattern => share(dual ? pattern.Complement() : pattern) / copies);
        return [first, new(new(test.Measurement, flat), first.Patterns, [.. shares])];
    }
}
