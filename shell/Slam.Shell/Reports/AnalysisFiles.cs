using Slam.Core;

namespace Slam.Shell;

/// <summary>The folder that <c>slam fit --out</c> writes. Its files appear together, or not at all.</summary>
public static class AnalysisFiles
{
    /// <summary>The files, to pass to <see cref="OutputFolder.Open"/> before computing. A learned or revised Q adds <c>q.csv</c>.</summary>
    public static ValueList<string> FileNames { get; } =
    ["fit.json", "patterns.csv", "items.csv", "persons.csv", "hierarchy.dot", Report.FileName];

    /// <summary>Writes the files into a folder, which is created if need be.</summary>
    /// <param name="analysis">The results.</param>
    /// <param name="data">The data that were fitted.</param>
    /// <param name="folder">Where the files go. Use <see cref="Write"/> to protect inputs that lie there.</param>
    /// <exception cref="IOException">A file cannot be written; earlier results are unchanged.</exception>
    public static void Save(Analysis analysis, Dataset data, string folder)
    {
        using var output = OutputFolder.Open(folder, FileNames, []);
        using var map = new ParallelBlockMap();
        Write(analysis, data, output, map);
    }

    /// <summary>Writes the files into a folder that is already open, and commits them.</summary>
    /// <exception cref="IOException">A file cannot be written; earlier results are unchanged.</exception>
    public static void Write(Analysis analysis, Dataset data, OutputFolder output, BlockMap? map = null)
    {
        (var fit, data) = (analysis.Fit, Analysis.Under(analysis.Fit, data));
        Require.That(data.Q == fit.Model.Q, nameof(data), "Must have the fit's Q.");
        if (fit.LearnedQ.IsAvailable)
        {
            QTable.RequireReplaceable(output);
            output.WriteText(QTable.FileName, writer => writer.Write(QTable.Text(fit.Model.Q)));
        }

        output.Write("fit.json", stream => FitFile.Write(analysis, stream));
        output.WriteText("patterns.csv", writer => FitTables.WritePatterns(writer, fit.Model));
        output.WriteText("items.csv", writer => FitTables.WriteItems(writer, fit));
        output.Write("persons.csv", stream => PersonScores.WriteFitCsv(fit, [data], stream, map));
        output.WriteText("hierarchy.dot", writer => writer.Write(HierarchyDot.FromFit(fit)));
        Report.ForAnalysis(analysis, data.Responses, map).WriteTo(output);
        output.Commit();
    }
}
