using System.Numerics.Tensors;

namespace Slam.Core;

/// <summary>
/// Score tests of whether a shared item's parameters differ between the groups. What a change of the fit's own parameters
/// could explain is taken out of the score (Neyman's C(α)), so the test also holds at estimates that an order or a prior
/// keeps from the maximum.
/// </summary>
/// <remarks>
/// The information is that of persons simulated from the fit. The observed persons' own products would understate it in
/// just those samples in which a rare answer is missing, and so reject far too often.
/// </remarks>
internal sealed class BiasScores
{
    // A parameter is tested in a group whose answers have this binomial variance, about that many of the rarer kind.
    private const double LeastVariance = 2;

    // Simulated persons for each of a group's parameters. Their noise makes a statistic too large by about the inverse.
    private const int DrawsAParameter = 60;
    private const int LeastDraws = 5000;
    private const int MostDraws = 20_000;

    private readonly Checks checks;
    private readonly GroupParameters parameters;
    private readonly Responses responses;
    private readonly BlockMap map;
    private readonly double[][][] informations;
    private readonly double[][] scores;
    private readonly double[] jointScore;
    private readonly PivotedCholesky factor;
    private readonly double noise;

    /// <param name="checks">The fit with the anchors shared.</param>
    public BiasScores(Checks checks)
    {
        (this.checks, parameters, responses, map, var count) = (
            checks,
            checks.Parameters,
            checks.Responses,
            checks.Map,
            checks.Sums.Length
        );
        var widest = parameters.Places.Max(places => places.Length);
        var draws = Math.Clamp(DrawsAParameter * widest, LeastDraws, MostDraws);
        noise = 1 - Math.Min(0.5, (double)widest / draws);
        informations = [.. Enumerable.Range(0, count).Select(g => Information(g, draws))];
        scores = map.Map(count, Score);
        (var joint, jointScore) = (LowerTriangle.Zero(parameters.Free.Count), new double[parameters.Free.Count]);
        foreach (var (g, places) in parameters.Places.Index())
        {
            HoldBoundaries(g, draws);
            for (var a = 0; a < places.Length; a++)
            {
                jointScore[places[a]] += scores[g][a];
                for (var b = 0; b <= a; b++)
                {
                    joint[places[a]][places[b]] += informations[g][a][b];
                }
            }
        }

        factor = new(joint, 1e-9);
    }

    /// <summary>The test of a shared item.</summary>
    public Reported<(double Statistic, int Df, double P)> Of(int item)
    {
        var tested = Tested(item);

        // How much of each tested score the fit's own parameters account for.
        double[][] links = [.. tested.Select(one => Link(one.Group, one.Parameter))];
        var slopes = Array.ConvertAll(links, factor.Solve);
        double Whole(int a, int b) =>
            tested[a].Group == tested[b].Group
                ? informations[tested[a].Group].At(tested[a].Parameter, tested[b].Parameter)
                : 0;
        double Rest(int a, int b) => Whole(a, b) - TensorPrimitives.Dot<double>(links[a], slopes[b]);
        int[] kept = [.. Enumerable.Range(0, tested.Length).Where(a => Rest(a, a) > 1e-4 * Whole(a, a))];
        var variance = new PivotedCholesky(
            [.. kept.Select((a, at) => kept.Take(at + 1).Select(b => Rest(a, b)).ToArray())],
            1e-6
        );
        if (variance.Rank == 0)
        {
            return Reported<(double, int, double)>.Not(
                tested.Length == 0
                    ? "fewer than two groups gave enough right and wrong answers to the item"
                    : "the other items cannot tell a bias in this one from a difference in mastery"
            );
        }

        double[] efficient =
        [
            .. kept.Select(a =>
                scores[tested[a].Group][tested[a].Parameter] - TensorPrimitives.Dot<double>(slopes[a], jointScore)
            ),
        ];
        variance.Form(efficient, out var statistic);
        var law = responses.ComplexSurvey is { } survey
            ? Law(survey, variance, [.. kept.Select(a => (tested[a].Group, tested[a].Parameter, slopes[a]))])
            : NullLaw.Exact(variance.Rank);
        statistic *= noise;
        return Reported<(double, int, double)>.Of(
            (statistic * variance.Rank / law.Mean, variance.Rank, law.UpperTail(statistic))
        );
    }

    // Rao and Scott's second-order correction. As in the ratio tests, the mean effect is not taken to be below the weights'.
    private NullLaw Law(Survey survey, PivotedCholesky variance, (int Group, int Parameter, double[] Slopes)[] tested)
    {
        void Write(int g, double[] gradient, Span<double> terms)
        {
            for (var a = 0; a < tested.Length; a++)
            {
                terms[a] = tested[a].Group == g ? gradient[tested[a].Parameter] : 0;
                for (var b = 0; b < gradient.Length; b++)
                {
                    terms[a] -= tested[a].Slopes[parameters.Places[g][b]] * gradient[b];
                }
            }
        }

        var design = survey.Clusters.Covariance(responses, tested.Length, rows => parameters.Terms(rows, Write), map);
        double[][] effects =
        [
            .. tested.Select((_, a) => variance.Solve([.. tested.Select((_, b) => design.At(a, b))])),
        ];
        var trace = effects.Select((row, a) => row[a]).Sum();
        var squares = effects.Select((row, a) => row.Select((value, b) => value * effects[b][a]).Sum()).Sum();
        return new(
            Math.Max(trace, variance.Rank / survey.Summary.ClusterEffect),
            squares > 0 ? Math.Clamp(trace * trace / squares, 1, variance.Rank) : variance.Rank,
            survey.Summary.DegreesOfFreedom
        );
    }

    // Each of the item's parameters in every group that has enough answers for it, but for the group with the most.
    private (int Group, int Parameter)[] Tested(int item)
    {
        var groups = Enumerable.Range(0, parameters.Sums.Length);
        return
        [
            .. parameters
                .Scores[0]
                .Free.Of(item)
                .SelectMany(
                    parameter =>
                        groups
                            .Where(g => Variance(g, item, parameter) >= LeastVariance)
                            .OrderByDescending(g => Variance(g, item, parameter))
                            .Skip(1),
                    (parameter, g) => (g, parameter)
                ),
        ];
    }

    // The binomial variance of a group's answers in the combinations that a parameter moves.
    private double Variance(int group, int item, int parameter) =>
        Slots(group, item, parameter)
            .Sum(slot =>
            {
                var theta = parameters.Scores[group].Free.Theta[slot];
                return parameters.Sums[group].Counts.Trials[slot] * theta * (1 - theta);
            });

    private IEnumerable<int> Slots(int group, int item, int parameter) =>
        Enumerable
            .Range(parameters.Copies.Test.Offsets[item], parameters.Copies.Test.GroupCount(item))
            .Where(slot => parameters.Scores[group].Free.Slopes[slot].Any(slope => slope.Parameter == parameter));

    // A probability on its boundary, as of a score that a group never reaches, has a large score, and its information lies in
    // answers too rare for the simulation to meet. Their ratio would be taken out of every other score, so it counts as known.
    private void HoldBoundaries(int group, int draws)
    {
        var (information, scale) = (informations[group], draws / parameters.Sums[group].Responses.TotalWeight);
        bool IsHeld(int item, int parameter) =>
            Slots(group, item, parameter).Any()
            && Math.Max(scale, 1) * Variance(group, item, parameter) < LeastVariance;
        var held = Enumerable
            .Range(0, responses.ItemCount)
            .SelectMany(item => parameters.Scores[group].Free.Of(item).Where(parameter => IsHeld(item, parameter)));
        foreach (var parameter in held)
        {
            scores[group][parameter] = 0;
            for (var other = 0; other < information.Length; other++)
            {
                information[Math.Max(parameter, other)][Math.Min(parameter, other)] = 0;
            }
        }
    }

    private double[] Link(int group, int parameter)
    {
        var link = new double[parameters.Free.Count];
        foreach (var (a, place) in parameters.Places[group].Index())
        {
            link[place] = informations[group].At(a, parameter);
        }

        return link;
    }

    private double[][] Information(int group, int draws)
    {
        var sums = parameters.Sums[group];
        var drawn = new Replicas(sums.Responses, sums.Model.Q.Steps, draws).Draw(
            sums.Model,
            new RandomKey(checks.Fit.Settings.Seed).Split(long.MinValue + 3)
        );
        var information = LowerTriangle.OuterProducts(
            drawn.PersonCount,
            parameters.Places[group].Length,
            () => parameters.Scores[group].Of(drawn),
            map
        );
        var scales = Scales(parameters.Scores[group].Free, sums, sums.Model.Sum(drawn, map));
        foreach (var (a, row) in information.Index())
        {
            TensorPrimitives.Multiply(row, scales.AsSpan(0, row.Length), row);
            TensorPrimitives.Multiply(row, scales[a] * sums.Responses.TotalWeight / drawn.PersonCount, row);
        }

        return information;
    }

    // Most of the simulation's noise lies in how many right and wrong answers each cell happened to get. What those would
    // tell if the patterns were known has an exact expectation, so each item parameter is scaled to match it.
    private static double[] Scales(FreeParameters free, PosteriorSums real, PosteriorSums drawn)
    {
        var (expected, simulated) = (new double[free.Count], new double[free.Count]);
        foreach (var (slot, theta) in free.Theta.Index())
        {
            var (right, all, variance) = (drawn.Counts.Successes[slot], drawn.Counts.Trials[slot], theta * (1 - theta));
            var squares = (right * (1 - theta) * (1 - theta)) + ((all - right) * theta * theta);
            foreach (var (parameter, slope) in free.Slopes[slot])
            {
                var weight = Math.Pow(slope / variance, 2);
                expected[parameter] += weight * real.Counts.Trials[slot] * variance / real.Responses.TotalWeight;
                simulated[parameter] += weight * squares / drawn.Responses.TotalWeight;
            }
        }

        return
        [
            .. expected.Zip(simulated, (exact, found) => found > 0 ? Math.Sqrt(Math.Clamp(exact / found, 0.5, 2)) : 1),
        ];
    }

    private double[] Score(int group)
    {
        var (rows, size) = (parameters.Sums[group].Responses, parameters.Places[group].Length);
        var (source, gradient, sum) = (parameters.Scores[group].Of(rows), new double[size], new double[size]);
        for (var person = 0; person < rows.PersonCount; person++)
        {
            Array.Clear(gradient);
            TensorPrimitives.MultiplyAdd(gradient, source(person, gradient), sum, sum);
        }

        return sum;
    }
}
