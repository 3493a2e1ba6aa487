namespace Slam.Shell;

/// <summary>Facts about this build.</summary>
internal static class Software
{
    public static string Version { get; } = typeof(Software).Assembly.GetName().Version!.ToString(3);
}
