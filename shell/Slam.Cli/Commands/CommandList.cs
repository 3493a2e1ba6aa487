namespace Slam.Cli;

/// <summary>The commands of <c>slam</c>, in the order of its help.</summary>
internal static class CommandList
{
    public static SlamCommand[] Create() =>
        [
            new FitCommand(),
            new ShowCommand(),
            new AddCommand(),
            new ReadCommand(),
            new CheckCommand(),
            new VerifyCommand(),
            new ScoreCommand(),
            new PredictCommand(),
            new NextCommand(),
            new AdaptCommand(),
            new AssembleCommand(),
            new DiagnoseCommand(),
            new CompareCommand(),
            new SimulateCommand(),
            new StudyCommand(),
        ];
}
