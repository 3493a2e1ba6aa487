namespace Slam.Core;

/// <summary>What it means for patterns and probabilities to belong to a model.</summary>
internal static class Definitions
{
    private const double Rounding = 1e-9;

    public static IEnumerable<int> Range(int count) => Enumerable.Range(0, count);

    /// <summary>The persons with an answer and a positive weight.</summary>
    public static IEnumerable<int> Counted(Responses responses) =>
        Range(responses.PersonCount).Where(i => responses.Weight(i) > 0 && responses.AnswerCount(i) > 0);

    /// <summary>The items that a person answered, in rising order.</summary>
    public static int[] AnsweredBy(Responses responses, int person) =>
        responses.IsSparse
            ? [.. responses.Lists.Of(person).ToArray().Select(code => code >> 1)]
            : [.. Range(responses.ItemCount).Where(j => responses.Answer(person, j) != Responses.Missing)];

    /// <summary>The logarithm of the sum of the numbers that have these logarithms.</summary>
    public static double LogSum(double[] logs) =>
        logs.Max() is var peak && double.IsFinite(peak) ? peak + Math.Log(logs.Sum(log => Math.Exp(log - peak))) : peak;

    public static bool IsAllowed(FitSettings settings, IEnumerable<AttributePattern> patterns) =>
        (settings.AllowedPatterns.Count == 0 || settings.AllowedPatterns.ToHashSet().IsSupersetOf(patterns))
        && patterns.All(pattern =>
            settings.Prerequisites.All(edge => pattern.Has(edge.Before) || !pattern.Has(edge.After))
        );

    /// <summary>The test in which all other items require nothing.</summary>
    public static MeasurementModel Only(MeasurementModel test, Func<int, bool> kept)
    {
        var rows = test.Q.Rows.Select((row, j) => kept(j) ? row : row.Except(row));
        return MeasurementModel.FromModels(QMatrix.FromPatterns(rows), test.Models).WithMonotonicity(test.Monotonicity);
    }

    /// <summary>The test on which a proof's conditions have to hold.</summary>
    public static MeasurementModel Within(MeasurementModel test, Proof proof) =>
        proof.Booklet.Count == 0 ? test : Only(test, proof.Booklet.ToHashSet().Contains);

    /// <summary>A pattern's equivalence class: its combination on every item.</summary>
    public static ValueList<int> ClassOf(MeasurementModel test, AttributePattern pattern) =>
        [.. Range(test.Q.ItemCount).Select(j => test.GroupOf(j, pattern))];

    /// <summary>A pattern's column of Γ.</summary>
    public static ValueList<bool> ColumnOf(MeasurementModel test, AttributePattern pattern) =>
        test.Gamma([pattern]).Column(0);

    /// <summary>Whether the item is DINA or DINO on several attributes, so that patterns share its combinations.</summary>
    public static bool Merges(MeasurementModel test, int item) =>
        test.Models[item].IsTwoParameter && test.Q.RequiredBy(item).Count > 1;

    /// <summary>Whether the item has only main effects, on several attributes.</summary>
    public static bool IsAdditive(MeasurementModel test, int item) =>
        !test.Models[item].IsSaturated && test.GroupCount(item) > 2;

    /// <summary>Whether one more required attribute never lowers the item's probability, if any order is kept.</summary>
    public static bool IsFullyOrdered(MeasurementModel test, int item) =>
        test.Monotonicity == Monotonicity.Full || IsAdditive(test, item);

    /// <summary>Whether an item's probabilities by combination are values of its model.</summary>
    /// <param name="test">The test.</param>
    /// <param name="item">The item.</param>
    /// <param name="theta">The probabilities.</param>
    /// <param name="strictly">Whether the capable combination must be above the others, not just level with them.</param>
    public static bool Obeys(MeasurementModel test, int item, IReadOnlyList<double> theta, bool strictly)
    {
        double On(int combination) => test.Models[item].Link.Apply(theta[combination]);
        bool Adds(int combination) =>
            Math.Abs(On(combination) - On(combination & (combination - 1)) - On(combination & -combination) + On(0))
            <= 100 * Rounding;
        return theta.Count == test.GroupCount(item)
            && theta.All(value => value is > 0 and < 1)
            && (!IsAdditive(test, item) || Range(theta.Count).All(Adds))
            && IsInOrder(test, item, theta)
            && (!strictly || theta.SkipLast(1).All(value => value < theta[^1] - Rounding));
    }

    /// <summary>Whether the probabilities keep the test's order. A combination with NaN is passed over.</summary>
    public static bool IsInOrder(MeasurementModel test, int item, IReadOnlyList<double> theta)
    {
        var highest = new double[theta.Count];
        for (var combination = 0; combination < theta.Count && test.Monotonicity != Monotonicity.None; combination++)
        {
            for (var rest = combination; rest != 0; rest &= rest - 1)
            {
                highest[combination] = Math.Max(highest[combination], highest[combination ^ (rest & -rest)]);
            }

            if (
                theta[combination] < highest[combination] - Rounding
                && (IsFullyOrdered(test, item) || combination == theta.Count - 1)
            )
            {
                return false;
            }

            highest[combination] = double.MaxNumber(highest[combination], theta[combination]);
        }

        return true;
    }
}
