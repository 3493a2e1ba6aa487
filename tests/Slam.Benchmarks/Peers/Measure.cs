using System.Globalization;
using System.Text.Json;
using Slam.Core;

namespace Slam.Benchmarks;

/// <summary>A kind of work: how the tool does it, and how its result and a peer's are judged by one rule.</summary>
internal abstract class Measure
{
    public static Measure Likelihood { get; } = new LogLikelihood();

    public static Measure Attributes { get; } = new AttributesRight();

    public static Measure Q { get; } = new QRight();

    public static Measure Prediction { get; } = new HeldOutAuc();

    /// <summary>The arguments of <c>slam fit</c>.</summary>
    public string[] Fit(string folder, string options) =>
        ["fit", .. Input(folder), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--json", "--quiet"];

    /// <summary>The timed work of the tool.</summary>
    public virtual ProcessRun Run(Bench bench, string folder, string options) => bench.Bare(Fit(folder, options));

    /// <summary>Judges the output of <see cref="Run"/>.</summary>
    public abstract string OfTool(Bench bench, string folder, string output);

    /// <summary>Judges the result that a peer's script prints: a number, or a matrix as bit strings.</summary>
    public abstract string OfScript(string folder, string result);

    protected virtual string[] Input(string folder) => Bench.DataIn(folder);

    private static double Number(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;

    // The rows of a simulated table of bits, without its header and its first column.
    private static string[] BitRows(string folder, string file) =>
        [.. File.ReadLines(Path.Combine(folder, file)).Skip(1).Select(line => string.Concat(line.Split(',').Skip(1)))];

    private static string Saved(Bench bench, string fit)
    {
        var file = bench.PathOf($"{Guid.NewGuid()}.json");
        File.WriteAllText(file, fit);
        return file;
    }

    private sealed class LogLikelihood : Measure
    {
        public override string OfTool(Bench bench, string folder, string output) =>
            OfScript(folder, JsonElement.Parse(output).GetProperty("logLikelihood").GetRawText());

        public override string OfScript(string folder, string result) => $"log-likelihood {Number(result):F2}";
    }

    private sealed class AttributesRight : Measure
    {
        public override string OfTool(Bench bench, string folder, string output)
        {
            var scores = bench.Bare(
                "score",
                Saved(bench, output),
                Path.Combine(folder, "responses.csv"),
                "--json",
                "--quiet"
            );
            static string Bits(JsonElement person) =>
                string.Concat(
                    person.GetProperty("mastery").EnumerateArray().Select(chance => chance.GetDouble() > 0.5 ? 1 : 0)
                );
            return OfScript(folder, string.Join(' ', scores.Json.GetProperty("persons").EnumerateArray().Select(Bits)));
        }

        public override string OfScript(string folder, string result)
        {
            var truth = string.Join(' ', BitRows(folder, "true-persons.csv"));
            return truth.Length == result.Length
                ? $"attributes right {truth.Zip(result).Where(bit => bit.First != ' ').Average(bit => bit.First == bit.Second ? 1 : 0):F4}"
                : throw new BenchmarkException(
                    "The classification does not have the persons and attributes of the data."
                );
        }
    }

    private sealed class QRight : Measure
    {
        public override string OfTool(Bench bench, string folder, string output)
        {
            var fit = JsonElement.Parse(output);
            string Bits(JsonElement item) =>
                string.Concat(
                    fit.GetProperty("attributes")
                        .EnumerateArray()
                        .Select(name =>
                            item.GetProperty("requires").EnumerateArray().Any(own => own.ValueEquals(name.GetString()))
                                ? 1
                                : 0
                        )
                );
            return OfScript(folder, string.Join(' ', fit.GetProperty("items").EnumerateArray().Select(Bits)));
        }

        public override string OfScript(string folder, string result)
        {
            static QMatrix Matrix(string[] rows) => QMatrix.FromPatterns(rows.Select(AttributePattern.Parse));
            var wrong = QRecovery.Of(Matrix(BitRows(folder, "q.csv")), Matrix(result.Split(' '))).WrongEntries;
            return wrong == 0 ? "Q right" : $"entries of Q wrong: {wrong}";
        }

        protected override string[] Input(string folder) => [Path.Combine(folder, "responses.csv")];
    }

    private sealed class HeldOutAuc : Measure
    {
        public override ProcessRun Run(Bench bench, string folder, string options)
        {
            var fit = base.Run(bench, folder, options);
            var (train, test) = (Path.Combine(folder, "train.csv"), Path.Combine(folder, "test.csv"));
            var predict = bench.Bare("predict", Saved(bench, fit.Output), train, "--for", test, "--json", "--quiet");
            return new(fit.Seconds + predict.Seconds, predict.Output);
        }

        public override string OfTool(Bench bench, string folder, string output) =>
            OfScript(folder, JsonElement.Parse(output).GetProperty("auc").GetRawText());

        public override string OfScript(string folder, string result) => $"AUC {Number(result):F4}";

        protected override string[] Input(string folder) =>
            [Path.Combine(folder, "train.csv"), "--q", Path.Combine(folder, "item.csv")];
    }
}
