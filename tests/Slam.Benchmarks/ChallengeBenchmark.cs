using System.CommandLine;
using Slam.Core;
using Slam.Shell;
using static Slam.Benchmarks.MarkdownTable;

namespace Slam.Benchmarks;

/// <summary>What the challenges cost, and what they leave of the findings on real data, in this process on one thread.</summary>
internal sealed class ChallengeBenchmark : BenchmarkCommand
{
    private static readonly string[] Parts = ["time", "seeds", "shuffled"];

    private readonly Option<string[]> parts;
    private readonly Option<string[]> sets;
    private readonly Option<int> seed;

    public ChallengeBenchmark()
        : base(
            "challenges",
            "The time of the challenges; real findings over seeds, and with Q shuffled. --runs sets the fits."
        )
    {
        parts = AddOption("--parts", "Which tables.", Parts).AcceptOnlyFromAmong(Parts);
        AddReferenceData();
        sets = AddOption<string[]>(
            "--sets",
            "The real sets: folders with responses.csv and q.csv.",
            ["fractions", "timss2003", "timss2007", "ecpe", "pisa2000", "ipip"]
        );
        seed = AddOption("--seed", "The first seed.", 1);
    }

    protected override void Run(Bench bench)
    {
        foreach (var part in bench.Get(parts))
        {
            Action<Bench> table = part switch
            {
                "time" => Time,
                "seeds" => Seeds,
                _ => Shuffled,
            };
            table(bench);
        }
    }

    private static (T Result, double Seconds) Timed<T>(Func<T> work)
    {
        var start = Environment.CpuUsage.TotalTime;
        return (work(), (Environment.CpuUsage.TotalTime - start).TotalSeconds);
    }

    private static double Pairs(Fit fit) => SupportedOrders.Of(fit).Pairs.Count();

    private void Time(Bench bench)
    {
        Start(
            "Processor seconds on one thread, one run.",
            "Population",
            "N",
            "Items",
            "Without challenges",
            "They add"
        );
        (PopulationShape, int, int)[] designs =
        [
            (PopulationShape.Graph, 15, 2000),
            (PopulationShape.Ability, 50, 5000),
            (PopulationShape.Graph, 50, 5000),
            (PopulationShape.Graph, 100, 3000),
            (PopulationShape.Graph, 15, 200_000),
        ];

        // The first fit pays for compiling the code, and is not shown.
        foreach (var (at, (shape, attributes, persons)) in designs.Prepend(designs[0]).Index())
        {
            var drawn = PopulationDesign.From(shape, attributes, persons).Draw(new(bench.Get(seed)));
            var (responses, off) = (drawn.Persons.Responses, FitSettings.Default.WithChallenges(false));
            var (fit, plain) = Timed(() => PopulationSelection.Fit(responses, drawn.Items.Measurement, off));
            double Again(FitSettings settings) =>
                Timed(() => PopulationSelection.WithPrerequisites(fit with { Settings = settings }, responses)).Seconds;
            var added = Again(FitSettings.Default) - Again(off);
            if (at > 0)
            {
                Row(Names.Of(shape), $"{persons:N0}", $"{responses.ItemCount}", Figure(plain), Figure(added));
            }
        }
    }

    private void Seeds(Bench bench)
    {
        Start(
            $"{bench.Runs} seeds. The move is the largest between two seeds, of a share that one of them calls settled.",
            ["Data", "Items", "One ability", "Misfit", "Settled", "Largest move", "Supported", "Both ways"]
        );
        foreach (var (name, set) in Read(bench))
        {
            foreach (var model in new[] { ItemModel.Dina, ItemModel.Gdina })
            {
                var fits = Fits(bench, set, _ =>
                    MeasurementModel.From(set.Q, model).WithMonotonicity(FitSettings.Default.UsualMonotonicity)
                );
                var verdicts = Array.ConvertAll(fits, VerdictRecovery.Of);
                var moves = fits.SelectMany(fit => fit.MasteryFindings().Index())
                    .GroupBy(k => k.Index, k => k.Item)
                    .Where(all => all.Any(one => one.Status == MasteryStatus.Settled))
                    .Select(all => all.Max(one => one.Share) - all.Min(one => one.Share));
                var pairs = fits.SelectMany(fit => SupportedOrders.Of(fit).Pairs).ToHashSet();
                Row(
                    name,
                    model.Name,
                    $"{verdicts.Count(own => own.OneAbility)}",
                    $"{verdicts.Count(own => own.Misfit)}",
                    $"{verdicts.Average(own => own.Settled):0%}",
                    moves.Any() ? $"{moves.Max():F3}" : "-",
                    $"{fits.Average(Pairs):F1}",
                    $"{pairs.Count(pair => pairs.Contains(new(pair.After, pair.Before))) / 2}"
                );
            }
        }
    }

    private void Shuffled(Bench bench)
    {
        Start($"DINA, {bench.Runs} shuffles of the rows of Q.", "Data", "Supported pairs a fit", "One ability");
        foreach (var (name, set) in Read(bench))
        {
            QMatrix Q(long own) =>
                QMatrix.FromPatterns(
                    set.Q.Rows.Zip(new RandomKey(own).Uniforms()).OrderBy(row => row.Second).Select(row => row.First)
                );
            var fits = Fits(bench, set, own => MeasurementModel.From(Q(own), ItemModel.Dina));
            Row(name, $"{fits.Average(Pairs):F2}", $"{fits.Count(fit => fit.IsOneAbility())}");
        }
    }

    private Fit[] Fits(Bench bench, Dataset set, Func<long, MeasurementModel> test) =>
        [
            .. Enumerable
                .Range(bench.Get(seed), bench.Runs)
                .Select(own => PopulationSelection.Fit(set.Responses, test(own), FitSettings.Default.WithSeed(own))),
        ];

    private IEnumerable<(string Name, Dataset Set)> Read(Bench bench) =>
        bench
            .Get(sets)
            .Select(name =>
            {
                var folder = new RealData("--data", name).Folder(bench);
                var (responses, q) = (Path.Combine(folder, "responses.csv"), Path.Combine(folder, "q.csv"));
                var read = DatasetReader.Read(responses, q, new() { PartialCredit = name == "pisa2000" });
                return (name, read.IsSuccess ? read.Value : throw new BenchmarkException($"{read.Error}"));
            });
}
