using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>
/// The options that become <see cref="FitSettings"/>, apart from those that name files or attributes.
/// </summary>
internal sealed class SettingsOptions
{
    private static readonly FitSettings Defaults = FitSettings.Default;

    private readonly Option<PopulationKind> population = Options.Choice<PopulationKind>(
        "--population",
        "patterns: a list of those that exist. network: a general ability and a graph, for patterns too many to list. "
            + "auto chooses from the data; --select, --patterns, --grid, --screen and --explore mean patterns."
    );

    private readonly Option<bool> generalAbility = new("--general-ability")
    {
        Description = "Items also depend on the general ability. Means --population network.",
    };

    private readonly Option<bool> fixedGraph = new("--fixed-graph")
    {
        Description = "Learn no edges: keep those of --hierarchy, or none. Means --population network.",
    };

    private readonly Option<bool> careless = new("--careless")
    {
        Description = "Add a class of persons whose answers do not depend on their attributes.",
    };

    private readonly Option<bool> plugIn = new("--plug-in")
    {
        Description = "Score persons as if the estimates were the truth, as --select does. Too sure in a small sample.",
    };

    private readonly Option<SelectionMethod> select = Options.Choice<SelectionMethod>(
        "--select",
        "auto: pattern search. pem, fpvem: the paper's algorithms. threshold: its plain-EM baseline. "
            + "none: maximum likelihood on all candidates."
    );

    private readonly Option<ValueList<double>?> grid = Options.Parsed<ValueList<double>?>(
        "--grid",
        "λ (pem) or Υ (fpvem) values: a comma list or FROM:TO:STEP. [default: the paper's]",
        "VALUES",
        TuningGrid.Parse
    );

    private readonly Option<ScreeningMethod> screen = Options.Choice<ScreeningMethod>(
        "--screen",
        "How candidates are found. auto screens above 4,096, but never under --select none."
    );

    private readonly Option<int> explore = Options.Integer(
        "--explore",
        "Keep the screened patterns of every N-th iteration too.",
        null,
        0
    );

    private readonly Option<double> beta = Positive("--beta", "β, the Dirichlet parameter of fpvem.", Defaults.Beta);

    private readonly Option<double> floor = Positive("--c", "c, the least class potential in pem.", Defaults.Floor);

    private readonly Option<double> rho = Options.Numeric<double>(
        "--rho",
        "ρ: a pattern is selected above this share. [default: 1/(2N)]",
        null,
        x => x is >= 0 and < 1,
        "at least 0 and below 1"
    );

    private readonly Option<double> gamma = Options.Numeric<double>(
        "--gamma",
        "γ of EBIC; 0 leaves only log N for each pattern.",
        Defaults.Gamma,
        x => x is >= 0 and <= 1,
        "a number from 0 to 1"
    );

    private readonly Option<double> tolerance = Positive(
        "--tolerance",
        "Stop when no probability or share moves this far in a step.",
        Defaults.Stopping.Tolerance
    );

    private readonly Option<int> iterations = Options.Integer(
        "--max-iterations",
        "The most steps in one run of an estimator.",
        Defaults.Stopping.MaxIterations,
        1
    );

    private readonly Option<double> effort = Options.Numeric<double>(
        "--effort",
        "The multiple of the usual work that optional steps may take, here and in slam diagnose.",
        Defaults.Effort,
        x => x is >= 0.01 and <= 1000,
        "a number from 0.01 to 1,000"
    );

    private readonly Option<int> starts = Options.Integer(
        "--starts",
        "Starts to try: the standard one, then random ones.",
        Defaults.Starts,
        1,
        10_000
    );

    private readonly Option<Switch> challenge = Options.Choice<Switch>(
        "--challenge",
        "Hold the fit against one ability, other models and other starts. With off, no prerequisite is supported and no mastery settled."
    );

    public SettingsOptions(Command command)
    {
        Array.ForEach<Option>([population, generalAbility, fixedGraph, select, grid, screen, explore], command.Add);
        Array.ForEach<Option>([beta, floor, rho, gamma, tolerance, iterations, starts, effort], command.Add);
        Array.ForEach<Option>([challenge, careless, plugIn], command.Add);
    }

    private enum Switch
    {
        On,
        Off,
    }

    /// <summary>The population that the options name or imply.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="patterns">The command's option that lists the allowed patterns.</param>
    public PopulationKind Population(Invocation call, Option patterns)
    {
        string? Given(PopulationKind kind, params Option[] options) =>
            call.Get(population) == kind ? $"--population {Names.Of(kind)}" : options.FirstOrDefault(call.Has)?.Name;

        var list = Given(PopulationKind.Patterns, select, patterns, grid, screen, explore);
        var network = Given(PopulationKind.Network, [.. new[] { generalAbility, fixedGraph }.Where(call.Get)]);
        return (list, network) switch
        {
            (null, null) => PopulationKind.Auto,
            (_, null) => PopulationKind.Patterns,
            (null, _) => PopulationKind.Network,
            _ => throw new UsageException(
                $"{list} means a list of patterns, and {network} a network. Leave out one of them."
            ),
        };
    }

    /// <summary>The settings but for <see cref="Population"/>; N is asked for only if ρ was given.</summary>
    public FitSettings Read(Invocation call, Func<double> sampleSize) =>
        new()
        {
            GeneralAbility = call.Get(generalAbility),
            LearnsEdges = !call.Get(fixedGraph),
            Method = call.Get(select),
            Grid = call.Get(grid) ?? [],
            Screening = call.Get(screen),
            Explore = call.Get(explore),
            Beta = call.Get(beta),
            Floor = call.Get(floor),
            ThresholdPersons = call.Has(rho) ? call.Get(rho) * sampleSize() : Defaults.ThresholdPersons,
            Gamma = call.Get(gamma),
            Stopping = new() { Tolerance = call.Get(tolerance), MaxIterations = call.Get(iterations) },
            Starts = call.Get(starts),
            Effort = call.Get(effort),
            RunsChallenges = call.Get(challenge) == Switch.On,
            Seed = call.Seed,
            Careless = call.Get(careless),
            PlugIn = call.Get(plugIn) || (call.Has(select) && call.Get(select) == SelectionMethod.Auto),
        };

    private static Option<double> Positive(string name, string description, double fallback) =>
        Options.Numeric<double>(name, description, fallback, value => value > 0, "a positive number");
}
