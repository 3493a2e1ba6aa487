namespace Slam.Core;

/// <summary>
/// The Jacobian's rank without its 2^J rows and without a tolerance. The answers to a booklet have the generating
/// polynomial Σ p Π (1 + z θ), whose gradients at random z span the booklet's rows. They are taken modulo a prime, in
/// which the estimates are exact numbers: a rank found there is a lower bound, and is the rank barring a coincidence.
/// </summary>
internal sealed class ExactJacobian
{
    private const int MostSteps = 300_000_000;

    private readonly Residue[] shares;
    private readonly Item?[] items;
    private readonly int columns;
    private readonly ItemSteps steps;
    private readonly List<(int Pivot, Residue[] Row)> basis = [];

    private ExactJacobian(SlamModel model, Booklet answered, List<IGrouping<ValueList<int>, int>> classes)
    {
        shares = [.. classes.Select(members => Residue.Of(members.Sum(l => model.Proportions[l])))];
        steps = model.Q.Steps;
        (items, columns, Parameters) = (new Item?[model.Q.ItemCount], shares.Length, shares.Length);
        foreach (var (at, j) in answered.Items.Index())
        {
            var (kind, theta) = (model.Measurement.Models[j], model.Items.Probabilities(j));
            int[] combinations = [.. classes.Select(members => members.Key[at])];
            int[] held = [.. combinations.Distinct()];
            var exact = kind.IsSaturated ? [.. theta.Select(Residue.Of)] : Additive(kind.Link, theta);

            // A main-effect item has a column for each effect, of which the held combinations may not tell all apart.
            var width = kind.IsSaturated ? held.Length : 1 + int.Log2(theta.Count);
            var first = columns;
            int[] Columns(int combination) =>
                kind.IsSaturated
                    ? [first + Array.IndexOf(held, combination)]
                    :
                    [
                        .. Enumerable
                            .Range(0, width)
                            .Where(b => ((((combination << 1) | 1) >> b) & 1) == 1)
                            .Select(b => first + b),
                    ];
            Residue Slope(Residue value) =>
                kind.IsSaturated || kind.Link == Link.Identity ? Residue.One
                : kind.Link == Link.Log ? value
                : value * (Residue.One - value);
            items[j] = new(
                [.. combinations.Select(g => exact[g])],
                [.. combinations.Select(g => Slope(exact[g]))],
                [.. combinations.Select(Columns)]
            );
            columns += width;
            Parameters += kind.ParameterCount([
                .. theta.Select((_, combination) => held.Contains(combination) ? 1.0 : 0),
            ]);
        }
    }

    // The shares count without their sum, which adds one parameter and one to the rank.
    private int Parameters { get; }

    /// <summary>Null if there are more parameters than the limit, or too many booklets to go through.</summary>
    public static LocalRank? Rank(SlamModel model, Booklets booklets, int limit)
    {
        var answered = booklets.Answered.Items;
        if (answered.Count > limit || model.Patterns.Count > 8 * limit)
        {
            return null;
        }

        var keys = model.Patterns.Select(pattern =>
            ValueList.Own(Array.ConvertAll(answered.Items, j => model.Measurement.GroupOf(j, pattern)))
        );
        if (keys.Distinct().Skip(limit + 1).Any())
        {
            return null;
        }

        var classes = keys.Index().GroupBy(key => key.Item, key => key.Index);
        var jacobian = new ExactJacobian(model, booklets.Answered, [.. classes]);
        return jacobian.Parameters - 1 > limit ? null : jacobian.Span(booklets);
    }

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

    private LocalRank? Span(Booklets booklets)
    {
        var (random, budget) = (new RandomKey(1).Stream(), new Budget(MostSteps));
        foreach (var booklet in booklets.All.TakeWhile(_ => basis.Count < Parameters))
        {
            do
            {
                if (!budget.Spend(((long)basis.Count * columns) + (8L * shares.Length * booklet.Count)))
                {
                    return null;
                }
            } while (basis.Count < Parameters && Add(Gradient(booklet.Items, ref random)));
        }

        return new(basis.Count - 1, Parameters - 1);
    }

    private Residue[] Gradient(ValueList<int> booklet, ref RandomStream random)
    {
        var (row, z, before) = (new Residue[columns], new Residue[booklet.Count], new Residue[booklet.Count + 1]);
        var (tails, factors) = (new Residue[z.Length + 1], new Residue[z.Length]);
        foreach (ref var value in z.AsSpan())
        {
            value = Residue.Drawn(ref random);
        }

        for (var l = 0; l < shares.Length; l++)
        {
            // An item's factor is 1 + θ₁(z₁ + θ₂(z₂ + …)) over its steps; the tails are the brackets.
            Residue Theta(int at) => items[booklet[at]]!.Theta[l];
            for (var at = z.Length - 1; at >= 0; at--)
            {
                tails[at] = steps.IsLater(booklet[at] + 1) ? z[at] + (Theta(at + 1) * tails[at + 1]) : z[at];
                factors[at] = steps.IsLater(booklet[at]) ? Residue.One : Residue.One + (Theta(at) * tails[at]);
            }

            row[l] = Residue.One;
            for (var at = 0; at < z.Length; at++)
            {
                before[at] = steps.IsLater(booklet[at]) ? before[at - 1] * Theta(at - 1) : row[l];
                row[l] *= factors[at];
            }

            var after = shares[l];
            for (var at = z.Length - 1; at >= 0; at--)
            {
                var item = items[booklet[at]]!;
                var derivative = before[at] * tails[at] * after * item.Slope[l];
                foreach (var column in item.Columns[l])
                {
                    row[column] += derivative;
                }

                after *= factors[at];
            }
        }

        return row;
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

    /// <summary>For each class: its θ, θ's derivative in an effect, and the columns of the effects it has.</summary>
    private sealed record Item(Residue[] Theta, Residue[] Slope, int[][] Columns);
}
