namespace Slam.Core;

/// <summary>One learner under knowledge tracing, straight from the model's definition and in double precision: the filter's plain twin.</summary>
internal sealed class PlainTrace(TraceModel model)
{
    private static readonly double[] Abilities = [.. Enumerable.Range(0, 8).Select(point => 0.7 * (point - 3.5))];
    private static readonly double[] Prior = Scaled([.. Abilities.Select(z => Math.Exp(-z * z / 2))]);
    private static readonly double[] Fades = [0, 0.6, 0.9, 0.98, 0.9, 0.9],
        Scales = [2, 1.6, 0.9, 0.4, 0.9, 0.9];
    private static readonly double[] TransferFades = [0.5, 0.7, 0.85, 0.92, 0.96, 0.98, 0.99, 0.997];

    private readonly Dictionary<int, (double[] Mastery, double Time)> skills = [];
    private readonly List<(int Item, bool IsRight)> visits = [];
    private readonly double[] sums = new double[6],
        transfer = new double[8];
    private double[] weights = Prior;
    private (int Item, bool IsRight, double Time, int Retries) last = (-1, false, 0, 0);
    private int count;

    private bool IsTimed => model.TimeUnit > 0;

    public double Mastery(int skill) => Mean(weights, Recalled(skill, IsTimed ? last.Time : count));

    /// <summary>Takes an attempt, at a time that may be NaN, and gives the chance that it had of being right.</summary>
    public double Observe(int item, bool isRight, double time)
    {
        var (required, row, isRetry) = (model.Q.RequiredBy(item), Row(item), item == last.Item);
        time =
            !IsTimed ? count
            : double.IsNaN(time) ? last.Time + model.TimeUnit
            : time;
        bool Concerns(int sum) => sum != (isRetry ? 4 : 5);
        double[] features =
        [
            .. Context(item, time),
            .. sums.Select((sum, at) => Concerns(at) ? sum * Scales[at] : 0),
            isRetry || count == 0 ? 0
            : last.IsRight ? 0.5
            : -0.5,
            (count / (count + 20.0)) - 0.7,
            .. transfer,
        ];
        var middle = row[0] + Mean(features, row[8..]);
        var (gain, slope) = (Math.Exp(row[1] + (isRetry ? row[3] : 0)), Math.Exp(row[2] + (isRetry ? row[4] : 0)));
        double[][] before = [.. required.Select(k => Recalled(k, time))];

        // The chance of the answer at a point, if one of the skills is known to be held.
        double Given(int point, bool answer, int held = -1)
        {
            var capable = before.Where((_, i) => i != held).Aggregate(1.0, (product, own) => product * own[point]);
            var (logOdds, sign) = (middle + (slope * Abilities[point]), answer ? 1 : -1);
            return (capable * Chance(sign * (logOdds + (gain / 2))))
                + ((1 - capable) * Chance(sign * (logOdds - (gain / 2))));
        }

        var (earlier, chance) = (weights, Mean(weights, Each(point => Given(point, true))));
        weights = Drifted(Scaled(Each(point => earlier[point] * Given(point, isRight))));
        foreach (var (i, k) in required.Index())
        {
            var after = Each(point => before[i][point] * Given(point, isRight, i) / Given(point, isRight));
            var (was, now) = (Mean(earlier, before[i]), Mean(weights, after));
            var lift = isRight && now < was && now < 1 ? (was - now) / (1 - now) : 0;
            double Next(int point)
            {
                var (held, z) = (after[point] + ((1 - after[point]) * lift), Abilities[point]);
                return (held * (1 - Chance(Change(k, 4) - (Math.Exp(Change(k, 5)) * z))))
                    + ((1 - held) * Chance(Change(k, isRetry ? 7 : 2) + (Math.Exp(Change(k, 3)) * z)));
            }

            skills[k] = (Each(Next), time);
        }

        var residual = (isRight ? 1 : 0) - chance;
        for (var at = 0; at < transfer.Length; at++)
        {
            transfer[at] = (TransferFades[at] * transfer[at]) + (row[24 + at] * residual);
        }

        for (var at = 0; at < sums.Length; at++)
        {
            sums[at] = (Fades[at] * sums[at]) + (Concerns(at) ? residual : 0);
        }

        visits.AddRange(isRetry ? [] : [(item, isRight)]);
        (last, count) = ((item, isRight, time, isRetry ? last.Retries + 1 : 0), count + 1);
        return chance;
    }

    private static double Chance(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

    private static double Mean(double[] weights, double[] values) =>
        weights.Select((weight, at) => weight * values[at]).Sum();

    private static double[] Each(Func<int, double> at) => [.. Enumerable.Range(0, Abilities.Length).Select(at)];

    private static double[] Scaled(double[] values) => [.. values.Select(value => value / values.Sum())];

    private double Units(double pause) => Math.Clamp(IsTimed ? pause / model.TimeUnit : pause, 1e-6, 1e12);

    private double Change(int skill, int place) =>
        (double)model.Common[32 + place] + model.Skills[(40 * skill) + 32 + place];

    private double[] Row(int item)
    {
        var (required, detail) = (model.Q.RequiredBy(item), Array.BinarySearch(model.Detailed.Items, item));
        double Own(int at) =>
            at < 8 ? model.Items[(8 * item) + at]
            : detail < 0 ? 0
            : model.Details[(24 * detail) + at - 8];
        return
        [
            .. Enumerable
                .Range(0, 32)
                .Select(at =>
                    model.Common[at] + Own(at) + required.Sum(k => (double)model.Skills[(40 * k) + at] / required.Count)
                ),
        ];
    }

    private double[] Context(int item, double time)
    {
        var isRetry = item == last.Item;
        var seen = visits
            .TakeLast(32)
            .LastOrDefault(((int Item, bool IsRight) visit) => visit.Item == item, (Item: -1, IsRight: false));
        static double Flag(bool holds) => holds ? 1 : 0;
        return
        [
            Flag(isRetry && !last.IsRight),
            Flag(isRetry && last.IsRight),
            isRetry ? last.Retries / (last.Retries + 2.0) : 0,
            Flag(!isRetry && seen == (item, true)),
            Flag(!isRetry && seen == (item, false)),
            Flag(count == 0 || model.Q.Rows[item] != model.Q.Rows[last.Item]),
            Flag(!isRetry && last.Retries > 0),
            IsTimed && count > 0 ? Math.Log(1 + Units(time - last.Time)) / 4 : 0,
        ];
    }

    private double[] Recalled(int skill, double time)
    {
        if (!skills.TryGetValue(skill, out var own))
        {
            return Each(point => Chance(Change(skill, 0) + (Math.Exp(Change(skill, 1)) * Abilities[point])));
        }

        var pause = time - own.Time - (IsTimed ? 0 : 1);
        var kept =
            pause > 0
                ? Chance(-Change(skill, 6) - (model.Common[6] * Math.Log(Units(pause) / (IsTimed ? 1000 : 30))))
                : 1;
        return Each(point => own.Mastery[point] * kept);
    }

    // With some chance a neighbouring point is proposed, and taken by Metropolis's rule.
    private double[] Drifted(double[] from)
    {
        var to = from.ToArray();
        for (var point = 0; point < from.Length; point++)
        {
            foreach (var other in new[] { point - 1, point + 1 }.Where(other => other >= 0 && other < from.Length))
            {
                var moved = from[point] * Chance(model.Common[5]) / 2 * Math.Min(1, Prior[other] / Prior[point]);
                (to[point], to[other]) = (to[point] - moved, to[other] + moved);
            }
        }

        return to;
    }
}
