namespace Slam.Benchmarks;

/// <summary>A row of the table of peers.</summary>
/// <param name="Name">What <c>--rows</c> calls it.</param>
/// <param name="Title">What the table calls it.</param>
/// <param name="Data">The data.</param>
/// <param name="Options">The tool's options, with spaces between them.</param>
/// <param name="Job">What a peer's script is asked to do. Rows with the same data and job share their peers' runs.</param>
/// <param name="Peers">The likely fastest first.</param>
/// <param name="Target">The ratio that the tool should reach; 0 where the row is about quality alone.</param>
internal sealed record PeerWork(
    string Name,
    string Title,
    DataSet Data,
    string Options,
    string Job,
    Peer[] Peers,
    int Target
)
{
    private static readonly SimulatedData K20 = new("--attributes 20 --persons 1000 --noise 0.1");
    private static readonly RealData Timss = new("--data", "timss2003");

    public static PeerWork[] Table { get; } =
    [
        new(
            "k20-pem",
            "Paper design, K = 20, N = 1,000, noise 0.1: screening and PEM path",
            K20,
            "--select pem",
            "screened-path",
            R("slamR"),
            700
        ),
        new(
            "k20-auto",
            "Paper design, K = 20, N = 1,000, noise 0.1, `--select auto`",
            K20,
            "--select auto",
            "screened-path",
            R("slamR"),
            200
        ),
        new("timss-pem", "TIMSS 2003, PEM path", Timss, "--select pem", "path", R("slamR"), 200),
        new("timss-none", "TIMSS 2003, DINA, `--select none`", Timss, "--select none", "dina", R("GDINA", "CDM"), 100),
        new(
            "k8",
            "Paper design, K = 8, N = 100,000, noise 0.2, `--select none`",
            new SimulatedData("--attributes 8 --persons 100000"),
            "--select none",
            "dina",
            R("CDM", "GDINA"),
            100
        ),
        new(
            "k10",
            "Paper design, K = 10, N = 1,000, noise 0.2, `--select none`",
            new SimulatedData("--attributes 10 --persons 1000"),
            "--select none",
            "dina",
            R("CDM", "GDINA"),
            20
        ),
        new(
            "ecpe",
            "ECPE, GDINA, `--select none`",
            new RealData("--data", "ecpe"),
            "--select none --model gdina",
            "gdina",
            R("GDINA", "CDM"),
            2
        ),
        new(
            "fractions",
            "Fractions, DINA, `--select none`",
            new RealData("--data", "fractions"),
            "--select none",
            "dina",
            R("CDM", "GDINA"),
            2
        ),
        StochasticEm(20, 1000),
        StochasticEm(10, 0),
        new(
            "edina",
            "Learning Q, K = 4, J = 18, N = 1,000, noise 0.2",
            new SimulatedData(
                "--population normal --persons 1000 --noise 0.2",
                "1000 0100 0010 0001 1000 0100 0010 0001 1100 1010 1001 0110 0101 0011 1110 1101 1011 0111"
            ),
            "--attributes 4",
            "learn-q",
            R("edina"),
            1000
        )
        {
            Measure = Measure.Q,
        },
        new(
            "kancd",
            "ASSISTments 2009: fit with `--general-ability`, and predict",
            new RealData("--log"),
            "--general-ability",
            "predict",
            [new ScriptPeer("KaNCD", "--python", "time-peer.py")],
            50
        )
        {
            Measure = Measure.Prediction,
        },
        new(
            "release",
            "Ability population, K = 30, J = 120, N = 2,000",
            new SimulatedData("--population ability --attributes 30 --persons 2000"),
            "",
            "fit",
            [new EarlierRelease()],
            100
        )
        {
            Measure = Measure.Attributes,
        },
    ];

    public Measure Measure { get; private init; } = Measure.Likelihood;

    private static Peer[] R(params string[] packages) =>
        [.. packages.Select(package => new ScriptPeer(package, "--rscript", "time-peer.R"))];

    // Like the Q in stEM's own examples, this one has an identity block and 2K items of two attributes.
    private static PeerWork StochasticEm(int attributes, int target) =>
        new(
            $"stem-k{attributes}",
            $"Ability population, K = {attributes}, J = {3 * attributes}, N = 2,000",
            new SimulatedData($"--population ability --attributes {attributes} --persons 2000 --q-design table2"),
            "",
            "classify",
            R("HighDimenCDM"),
            target
        )
        {
            Measure = Measure.Attributes,
        };
}
