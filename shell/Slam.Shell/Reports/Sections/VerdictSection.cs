namespace Slam.Shell;

internal static class VerdictSection
{
    public static string? PlainWords(Findings found) => null;

    public static void Write(HtmlPage page, Findings found)
    {
    }
}
