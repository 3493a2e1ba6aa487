using System.CommandLine;
using System.Globalization;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>The options that describe simulated data. Comma lists of values make a grid of designs.</summary>
internal sealed class DesignOptions
{
    private const string Whole = "N";
    private const string Real = "X";

    private static readonly string[] QKinds = ["table1", "table2", "random", "anchored"];

    // The settings that only a list of patterns has.
    private static readonly string[] OfList =
    [
        "pattern-count",
        "neighbours",
        "shared-attributes",
        "absent-attributes",
        "share-ratio",
        "rare-share",
    ];

    // Each is an option and, in a study, a factor. The first three label every cell, as they do in the presets.
    private static readonly Setting[] Settings =
    [
        new(
            "noise",
            Real,
            "Chance of a guess and of a slip. [default: 0.2; with --population, from 0.1 to 0.2]",
            (d, x) => d.WithNoise(x)
        ),
        new("attributes", Whole, "Number of attributes, K. [default: 10]"),
        new("persons", Whole, "Number of persons. [default: 1000]", (d, x) => d.WithPersons((int)x)),
        new("items", Whole, "Number of items of a random Q. [default: 3K]"),
        new("most-required", Whole, "Most attributes that an item of a random Q requires. [default: 3]"),
        new("noise-spread", Real, "Draw each guess and slip from within this distance of the noise.", (d, x) =>
            d.WithNoiseSpread(x)
        ),
        new("missing-rate", Real, "Chance that an answer is missing.", (d, x) => d.WithMissingRate(x)),
        new("pattern-count", Whole, "Number of random true patterns. [default: 10, or all if fewer]", (d, x) =>
            d.WithPatternCount((int)x)
        ),
        new("neighbours", Whole, "How many true patterns are one flip from another.", (d, x) =>
            d.WithNeighbours((int)x)
        ),
        new("shared-attributes", Whole, "How many attributes all true patterns have.", (d, x) =>
            d.WithSharedAttributes((int)x)
        ),
        new("absent-attributes", Whole, "How many attributes all true patterns lack.", (d, x) =>
            d.WithAbsentAttributes((int)x)
        ),
        new("share-ratio", Real, "Largest share over smallest. [default: 1]", (d, x) => d.WithShareRatio(x)),
        new("rare-share", Real, "Give the last pattern this share, such as 0.001.", (d, x) => d.WithRareShare(x)),
        new("components", Whole, "Number of abilities or clusters of such a --population. [default: 2]"),
        new("correlation", Real, "Correlation of the attributes under --population normal. [default: 0.25]"),
    ];

    private readonly Dictionary<string, Option<string[]>> factors = [];
    private readonly Option<double[]> shares = Options.Parsed<double[]>(
        "--shares",
        "The true patterns' shares in order, in any unit.",
        "X,X,...",
        text => [.. Split(text).Select(value => Number(value, Real))]
    );

    private readonly DesignFiles files = new();

    public DesignOptions(Command command)
    {
        foreach (var setting in Settings)
        {
            AddFactor(setting.Name, setting.Kind, setting.Help, text => Checked(setting, text));
        }

        AddFactor("model", "MODEL", $"Item model: {string.Join(", ", ItemModel.All)}. [default: dina]", text =>
            ItemModel.Parse(text).Name
        );
        AddFactor(
            "q-design",
            string.Join('|', QKinds),
            "The Q of the paper's Table 1 (default for dina and dino) or Table 2 (for other models), a random one, or 4K items with two for each attribute alone (default with --population).",
            text =>
                QKinds.Contains(text)
                    ? text
                    : throw new FormatException($"It must be one of {string.Join(", ", QKinds)}.")
        );
        AddFactor(
            "population",
            string.Join('|', Names.All<PopulationShape>()),
            "Too many patterns to list: one ability, a graph of prerequisites, one in layers, several abilities, clusters, or thresholded normals.",
            text => Names.Of(Names.Parse<PopulationShape>(text))
        );
        All = [.. factors.Values, shares, .. files.All];
        files.Reading.AddTo(command);
        Array.ForEach(All, command.Add);
    }

    public Option[] All { get; }

    public Option<string[]> Factor(string name) => factors[name];

    public IEnumerable<string?> Inputs(Invocation call) => files.Paths(call);

    /// <summary>One cell for each combination of the listed values.</summary>
    public StudyCell[] Cells(Invocation call)
    {
        IEnumerable<StudyFactor[]> grid =
        [
            [],
        ];
        foreach (var (name, option) in factors.Where(factor => call.Has(factor.Value)))
        {
            grid = grid.SelectMany(levels =>
                call.Get(option).Select(level => (StudyFactor[])[.. levels, new(name, level)])
            );
        }

        var given = files.ReadQ(call);
        return [.. grid.Select(levels => Cell(call, given, levels))];
    }

    private static string[] Split(string text) => text.Split(',', StringSplitOptions.TrimEntries);

    private static double Number(string text, string kind) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && double.IsFinite(value)
        && (kind == Real || (double.IsInteger(value) && Math.Abs(value) <= int.MaxValue))
            ? value
            : throw new FormatException(
                kind == Real ? "It must be a number." : $"It must be a whole number up to {int.MaxValue}."
            );

    private static string Checked(Setting setting, string text)
    {
        var value = Number(text, setting.Kind);
        setting.Apply?.Invoke(SimulationDesign.TwoParameter(1, 1, 0.2), value);
        return OutputText.Number(value);
    }

    private static QDesign QOf(QMatrix? given, ItemModel model, Dictionary<string, string> levels)
    {
        int Count(string name, int fallback) =>
            levels.TryGetValue(name, out var text) ? (int)Number(text, Whole) : fallback;
        var random = levels.ContainsKey("items") || levels.ContainsKey("most-required");
        if (given is not null)
        {
            return random || levels.ContainsKey("attributes") || levels.ContainsKey("q-design")
                ? throw new UsageException(
                    "--q fixes Q. Leave out --attributes, --items, --most-required and --q-design."
                )
                : QDesign.FromMatrix(given);
        }

        var attributes = Count("attributes", 10);
        var usual =
            random ? "random"
            : levels.ContainsKey("population") ? "anchored"
            : model.IsTwoParameter ? "table1"
            : "table2";
        return levels.GetValueOrDefault("q-design", usual) switch
        {
            "random" => QDesign.Random(attributes, Count("items", 3 * attributes), Count("most-required", 3)),
            _ when random => throw new UsageException(
                "--items and --most-required need --q-design random: the paper's Q has 3K items."
            ),
            "anchored" => QDesign.Anchored(attributes),
            "table1" => QDesign.TwoParameter(attributes),
            _ => QDesign.AllEffect(attributes),
        };
    }

    private void AddFactor(string name, string kind, string help, Func<string, string> canonical) =>
        factors[name] = Options.Parsed<string[]>($"--{name}", help, kind, text =>
            [.. Split(text).Select(canonical).Distinct()]
        );

    private StudyCell Cell(Invocation call, QMatrix? given, StudyFactor[] levels)
    {
        var named = levels.ToDictionary(level => level.Name, level => level.Level);
        var model = ItemModel.Parse(named.GetValueOrDefault("model", ItemModel.Dina.Name));
        var design = Settings
            .Where(setting => setting.Apply is not null && named.ContainsKey(setting.Name))
            .Aggregate(
                SimulationDesign.From(QOf(given, model, named)).WithModel(model).WithShares(call.Get(shares)),
                (so, setting) => setting.Apply!(so, Number(named[setting.Name], setting.Kind))
            );
        var others = levels.Where(level => Settings.Take(3).All(setting => setting.Name != level.Name));
        PopulationShape? shape = named.TryGetValue("population", out var name)
            ? Names.Parse<PopulationShape>(name)
            : null;
        if (named.ContainsKey("components") && shape is not (PopulationShape.Abilities or PopulationShape.Clusters))
        {
            throw new UsageException("--components needs --population abilities or clusters.");
        }

        if (named.ContainsKey("correlation") && shape != PopulationShape.Normal)
        {
            throw new UsageException("--correlation needs --population normal.");
        }

        if (shape is null)
        {
            return new([.. PaperTables.Cell(design).Factors, .. others], files.Restrict(call, design));
        }

        var population = Population(call, shape.Value, design, named);
        return StudyCell.FromPopulation(
            [.. PaperTables.Cell(design.WithNoise(population.Noise)).Factors, .. others],
            population
        );
    }

    private PopulationDesign Population(
        Invocation call,
        PopulationShape shape,
        SimulationDesign design,
        Dictionary<string, string> levels
    )
    {
        if (
            OfList.Select(Option (name) => factors[name]).Concat([shares, .. files.OfList]).FirstOrDefault(call.Has) is
            { } option
        )
        {
            throw new UsageException(
                $"{option.Name} describes a list of patterns, and --population has none. Leave out one of them."
            );
        }

        var usual = new PopulationDesign(shape, design.Q, design.Persons)
        {
            Model = design.Model,
            MissingRate = design.MissingRate,
        };
        usual = levels.TryGetValue("correlation", out var correlation)
            ? usual.WithCorrelation(Number(correlation, Real))
            : usual;
        var sized = levels.TryGetValue("components", out var count)
            ? usual.WithComponents((int)Number(count, Whole))
            : usual;
        return levels.ContainsKey("noise") ? sized.WithNoise(design.Noise, design.NoiseSpread)
            : levels.ContainsKey("noise-spread") ? sized.WithNoise(usual.Noise, design.NoiseSpread)
            : sized;
    }

    private sealed record Setting(
        string Name,
        string Kind,
        string Help,
        Func<SimulationDesign, double, SimulationDesign>? Apply = null
    );
}
