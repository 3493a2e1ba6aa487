using static System.FormattableString;

namespace Slam.Core;

/// <summary>How a race ended.</summary>
/// <param name="NetworkWins">Otherwise the list does.</param>
/// <param name="Reason">The figures, as a clause.</param>
internal sealed record RaceResult(bool NetworkWins, string Reason)
{
    /// <summary>The network's lead in log-likelihood a person.</summary>
    public double Lead { get; init; }
}

/// <summary>
/// Chooses between a list and a network by the likelihood of persons whom they have not seen. A list is slow to find where
/// it is wrong, so both first run heats on doubling samples, and one that is out of reach drops out early.
/// </summary>
internal sealed class PopulationRace
{
    private const int Folds = 4;

    // The persons of the first heat, and the most in a race.
    private const int FirstPersons = 125;
    private const int MostPersons = 4000;

    // The held-out persons of the heats. The final takes twice as many, if there are.
    private const int Judges = 500;

    // The trailing model's share of a blend with the leader.
    private const double Blend = 0.1;

    private readonly ChainRows entrants;
    private readonly int[] shuffled;
    private readonly double persons;
    private readonly RaceEntries entries;

    public PopulationRace(Responses responses, MeasurementModel test, FitSettings settings, BlockMap map)
    {
        // The seed has no part in it, so that a close call falls the same way under every seed.
        var (all, key) = (ChainRows.Of(responses, atLeast: 1), new RandomKey(0));
        (entrants, persons, entries) = (all.Thin(MostPersons, key), all.Count, new(test, settings, key.Split(1), map));
        shuffled = Ranking.Rising(entrants.Count, chain => key.Split(~chain).Stream().NextDouble(), map);
    }

    public RaceResult Run() => (Others(0).Length >= 2 * FirstPersons ? Heats() : null) ?? Final();

    /// <summary>The result if one of the two falls out of reach; otherwise null.</summary>
    public RaceResult? Heats()
    {
        var (pool, judges) = (Others(0), entrants.Select([.. Fold(0).Take(Judges)]));
        var first = Math.Min(FirstPersons, pool.Length / 2);
        if (judges.Count < FirstPersons / Folds)
        {
            return null;
        }

        Runner Next(Runner runner, bool isRough)
        {
            var count = Math.Max(2 * runner.Persons, first);
            var rows = entrants.Select(pool[..count]);
            var scores = runner.IsNetwork
                ? entries.Network(rows, judges, isRough)
                : entries.List(rows, judges, isRough: true);
            return new(runner.IsNetwork, count, scores, runner.Scores);
        }

        var (trailer, leader) = Ranked(
            Next(new(true, 0, [], []), isRough: true),
            Next(new(false, 0, [], []), isRough: true),
            judges
        );
        while (2 * trailer.Persons <= pool.Length)
        {
            // The one behind runs first, since the other then often need not. A network that a list of so few persons beat is not worth edges.
            trailer = Next(trailer, isRough: trailer.Persons == first);
            if (OutOfReach(trailer, leader, judges) is { } early)
            {
                return early;
            }

            (trailer, leader) = Ranked(trailer, Next(leader, isRough: false), judges);
            if (OutOfReach(trailer, leader, judges) is { } result)
            {
                return result;
            }
        }

        return null;
    }

    private static (Runner Trailer, Runner Leader) Ranked(Runner one, Runner other, ChainRows judges) =>
        Mean.Of(judges.Weights, i => one.Scores[i] - other.Scores[i]).Value < 0 ? (one, other) : (other, one);

    private static string Led(int judges, bool byNetwork, Mean lead) =>
        Invariant(
            $"on {judges} held-out persons {(byNetwork ? "a network led a list" : "a list led a network")} by {Math.Abs(lead.Value):F3} a person in log-likelihood (standard error {lead.Error:F3})"
        );

    // A model that is clearly behind has no hope if its last pace would not close the gap with all persons. Nor has it if it
    // predicts nobody better: a list that has found only some of the true patterns still adds to a network in a blend.
    private RaceResult? OutOfReach(Runner trailer, Runner leader, ChainRows judges)
    {
        double Gap(int i) => leader.Scores[i] - trailer.Scores[i];
        var (lead, laps) = (Mean.Of(judges.Weights, Gap), Math.Log2(persons / trailer.Persons));
        var last = Mean.Of(judges.Weights, i => Gap(i) - (laps * (trailer.Scores[i] - trailer.Before[i])));
        var blended = Mean.Of(judges.Weights, i => Math.Log(1 - Blend + (Blend * Math.Exp(Math.Min(-Gap(i), 700)))));

        // A list leaves out the patterns that these few persons cannot pay for, at half of log N each.
        var handicap = leader.IsNetwork ? entries.Patterns * Math.Log(trailer.Persons) / (2 * trailer.Persons) : 0;
        var why =
            !(lead with { Value = lead.Value - handicap }).IsClearlyPositive ? null
            : last.IsClearlyPositive ? "gained too slowly with more persons to catch up"
            : trailer.Persons >= Judges && !blended.IsClearlyPositive ? "added nothing to it"
            : null;
        return why is null
            ? null
            : new(
                leader.IsNetwork,
                $"{Led(judges.Count, leader.IsNetwork, lead)}, and the {(leader.IsNetwork ? "list" : "network")} {why}"
            )
            {
                Lead = leader.IsNetwork ? lead.Value : -lead.Value,
            };
    }

    // Cross-validation, by the rule of one standard error: a tie goes to the one with fewer parameters.
    private RaceResult Final()
    {
        if (entrants.Count < Folds)
        {
            return new(NetworkWins: false, "the persons are too few to hold any out");
        }

        var (leads, weights, lead) = (new List<double>(), new List<float>(), default(Mean));
        for (var fold = 0; fold < Folds && leads.Count < 2 * Judges; fold++)
        {
            var (rows, judges) = (entrants.Select(Others(fold)), entrants.Select([.. Fold(fold)]));
            var list = entries.List(rows, judges, isRough: false);
            var network = entries.Network(rows, judges, isRough: false, isClose: scores =>
                Mean.Of(judges.Weights, i => scores[i] - list[i]) is var own
                && !own.IsClearlyPositive
                && own.Value > -PopulationSelection.Rout
            );
            leads.AddRange(network.Zip(list, (one, other) => one - other));
            weights.AddRange(judges.Weights);
            lead = Mean.Of(weights, i => leads[i]);

            // Further folds would not overturn this, unless the error itself rests on a handful.
            if (Math.Abs(lead.Value) > 3 * lead.Error && leads.Count >= FirstPersons / Folds)
            {
                break;
            }
        }

        var (isAhead, isTie) = (lead.Value > 0, Math.Abs(lead.Value) <= lead.Error);
        var networkWins = isTie ? entries.IsListLonger : isAhead;
        var tie =
            networkWins == isAhead
                ? ""
                : $", which is too close a call to leave the simpler {(networkWins ? "network" : "list")}";
        return new(networkWins, Led(leads.Count, isAhead, lead) + tie) { Lead = lead.Value };
    }

    private IEnumerable<int> Fold(int fold) => shuffled.Where((_, at) => at % Folds == fold);

    private int[] Others(int fold) => [.. shuffled.Where((_, at) => at % Folds != fold)];

    /// <summary>Each judge's log-likelihood under a model from this many persons, and from half as many.</summary>
    private sealed record Runner(bool IsNetwork, int Persons, double[] Scores, double[] Before);

    /// <summary>A weighted mean over the judges, with its standard error.</summary>
    private readonly record struct Mean(double Value, double Error)
    {
        public bool IsClearlyPositive => Value > 2 * Error;

        public static Mean Of(IReadOnlyList<float> weights, Func<int, double> value)
        {
            var size = weights.Sum(weight => (double)weight);
            var mean = weights.Select((weight, i) => weight * value(i)).Sum() / size;
            return new(
                mean,
                Math.Sqrt(weights.Select((weight, i) => Math.Pow(weight * (value(i) - mean), 2)).Sum()) / size
            );
        }
    }
}
