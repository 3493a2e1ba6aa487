namespace Slam.Shell;

// Here, because the files of a study include its report.
public sealed partial record StudySummary
{
    /// <summary>
    /// Writes summary.json, summary.csv, summary.md and report.html with its figures. The caller commits the folder.
    /// </summary>
    public void WriteTo(OutputFolder folder) => SummaryFiles.Write(this, folder);
}
