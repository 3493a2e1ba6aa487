namespace Slam.Core;

/// <summary>
/// The Jacobian's rank without its 2^J rows and without a tolerance. The gradients of <see cref="Coordinates"/> are taken
/// modulo a prime, in which the values are exact numbers: a rank found there is a lower bound, and is the rank barring a coincidence.
/// </summary>
internal sealed class ExactJacobian
{
    private const int MostSteps = 300_000_000;

    private readonly int columns;
    private readonly List<(int Pivot, Residue[] Row)> basis = [];

    private ExactJacobian(Coordinates coordinates) => (Coordinates, columns) = (coordinates, coordinates.Count);

    /// <summary>The parameters, with one pattern for each class.</summary>
    public Coordinates Coordinates { get; }

    public LocalRank Rank => new(basis.Count - 1, columns - 1);

    /// <summary>Null if there are more parameters than the limit, or too many booklets to go through.</summary>
    public static ExactJacobian? Of(SlamModel model, Booklets booklets, int limit)
    {
        var (answered, test) = (booklets.Answered.Items, model.Measurement);
        if (answered.Count > limit || model.Patterns.Count > 8 * limit)
        {
            return null;
        }

        var keys = model.Patterns.Select(pattern =>
            ValueList.Own(Array.ConvertAll(answered.Items, j => test.GroupOf(j, pattern)))
        );
        if (keys.Distinct().Skip(limit + 1).Any())
        {
            return null;
        }

        var classes = keys.Index().GroupBy(key => key.Item, key => key.Index).ToArray();
        var jacobian = new ExactJacobian(
            new(
                test,
                [.. classes.Select(members => model.Patterns[members.First()])],
                answered,
                booklets.Steps ?? model.Q.Steps
            )
        );
        Residue[] shares = [.. classes.Select(members => Residue.Of(members.Sum(l => model.Proportions[l])))];
        return
            jacobian.columns - 1 <= limit
            && jacobian.Span(
                booklets,
                shares,
                [.. test.Models.Select((kind, j) => Values(kind, model.Items.Probabilities(j)))]
            )
            ? jacobian
            : null;
    }

    /// <summary>Parameters that can move together unseen, and of which no fewer can; none if the rank is full.</summary>
    public int[] Circuit()
    {
        var rows = basis.ToDictionary();
        var last = Enumerable.Range(0, columns + 1).First(column => !rows.ContainsKey(column));
        if (last == columns)
        {
            return [];
        }

        var direction = new Residue[last + 1];
        direction[last] = Residue.One;
        for (var pivot = last - 1; pivot >= 0; pivot--)
        {
            for (var column = pivot + 1; column <= last; column++)
            {
                direction[pivot] -= rows[pivot][column] * direction[column];
            }
        }

        return [.. Enumerable.Range(0, last + 1).Where(column => direction[column] != default)];
    }

    private static (Residue Theta, Residue Slope)[] Values(ItemModel kind, ValueList<double> theta) =>
        Array.ConvertAll(kind.IsSaturated ? [.. theta.Select(Residue.Of)] : Additive(kind.Link, theta), value => (
                value,
                kind.IsSaturated || kind.Link == Link.Identity ? Residue.One
                : kind.Link == Link.Log ? value
                : value * (Residue.One - value)
            ));

    // Rounding has moved the probabilities off the model, which exact arithmetic would take for interactions.
    private static Residue[] Additive(Link link, ValueList<double> theta)
    {
        Residue On(int combination) =>
            link == Link.Logit
                ? Residue.Of(theta[combination]) / (Residue.One - Residue.Of(theta[combination]))
                : Residue.Of(theta[combination]);
        var values = new Residue[theta.Count];
        for (var combination = 0; combination < values.Length; combination++)
        {
            var (lowest, rest) = (combination & -combination, combination & (combination - 1));
            values[combination] =
                rest == 0 ? On(combination)
                : link == Link.Identity ? values[rest] + values[lowest] - values[0]
                : values[rest] * values[lowest] / values[0];
        }

        return link == Link.Logit ? Array.ConvertAll(values, odds => odds / (Residue.One + odds)) : values;
    }

    private bool Span(Booklets booklets, Residue[] shares, (Residue, Residue)[][] values)
    {
        var (random, budget) = (new RandomKey(1).Stream(), new Budget(MostSteps));
        foreach (var booklet in booklets.All.TakeWhile(_ => basis.Count < columns))
        {
            var (items, z) = (booklet.Items, new Residue[booklet.Count]);
            do
            {
                if (!budget.Spend(((long)basis.Count * columns) + (8L * shares.Length * booklet.Count)))
                {
                    return false;
                }

                foreach (ref var value in z.AsSpan())
                {
                    value = Residue.Drawn(ref random);
                }
            } while (basis.Count < columns && Add(Coordinates.Gradient(items, z, shares, values)));
        }

        return true;
    }

    private bool Add(Residue[] row)
    {
        foreach (var (at, other) in basis)
        {
            var factor = row[at];
            for (var column = factor == default ? columns : at; column < columns; column++)
            {
                row[column] -= factor * other[column];
            }
        }

        var pivot = Array.FindIndex(row, value => value != default);
        if (pivot >= 0)
        {
            var scale = Residue.One / row[pivot];
            basis.Add((pivot, Array.ConvertAll(row, value => value * scale)));
        }

        return pivot >= 0;
    }
}
