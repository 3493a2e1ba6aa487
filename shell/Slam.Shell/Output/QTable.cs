using Slam.Core;

namespace Slam.Shell;

/// <summary><c>q.csv</c>, in the form that <c>--q</c> reads.</summary>
internal static class QTable
{
    public const string FileName = "q.csv";

    public static string Text(QMatrix q)
    {
        using var writer = new StringWriter();
        var rows = new CsvRows(writer);
        var steps = q.Steps;
        rows.Raw(steps.Exist ? "item,step" : "item").Texts(q.AttributeNames).EndRow();
        foreach (var (at, row) in q.Rows.Index())
        {
            rows.Text(steps.Names[steps.ItemOf(at)]);
            (steps.Exist ? rows.Number(steps.StepOf(at)) : rows).Pattern(row).EndRow();
        }

        return writer.ToString();
    }

    /// <summary>A Q that somebody wrote or edited is no earlier result, and is never replaced.</summary>
    /// <exception cref="OutputRefusedException">The folder's <c>q.csv</c> is not the learned Q of its <c>fit.json</c>.</exception>
    public static void RequireReplaceable(OutputFolder folder)
    {
        var (path, fit) = (Path.Combine(folder.Location, FileName), Path.Combine(folder.Location, "fit.json"));
        static bool Holds(string file) => new FileInfo(file) is { Exists: true, Length: > 0 };
        if (
            Holds(path)
            && !(
                Holds(fit)
                && FitFile.Read(fit) is { IsSuccess: true, Value.Fit: { LearnedQ.IsAvailable: true } earlier }
                && File.ReadAllText(path) == Text(earlier.Model.Q)
            )
        )
        {
            throw new OutputRefusedException(
                $"'{path}' is not the Q that an earlier fit learned there, and would be lost. Move it, or name another folder for the results."
            );
        }
    }
}
