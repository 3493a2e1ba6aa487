namespace Slam.Shell;

public sealed partial record Analysis
{
    /// <summary>The text that <c>slam fit</c> prints; with <paramref name="all"/>, every pattern, prerequisite and item.</summary>
    public string Summary(bool all = false)
    {
        using var text = new MemoryStream();
        var page = new Page(text);
        FitSummary.Write(page, this, [], all);
        FitSummary.WriteWarnings(page, FlagNames.In(Warnings));
        return System.Text.Encoding.UTF8.GetString(text.ToArray());
    }
}
