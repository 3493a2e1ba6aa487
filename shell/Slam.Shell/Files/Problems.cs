namespace Slam.Shell;

/// <summary>What a user is told of an exception.</summary>
internal static class Problems
{
    /// <summary>An exception's message without the name of a parameter, which the tool's user never saw.</summary>
    public static string MessageOf(Exception problem) =>
        problem is ArgumentException { ParamName: { } name }
            ? problem.Message.Replace(new ArgumentException("", name).Message, "", StringComparison.Ordinal)
            : problem.Message;
}
