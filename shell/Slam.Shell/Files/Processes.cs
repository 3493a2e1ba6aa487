using System.Diagnostics;
using System.IO.Hashing;
using System.Text;

namespace Slam.Shell;

/// <summary>Tells whether a process that left its number in a file name is still running.</summary>
internal static class Processes
{
    /// <summary>
    /// Equal only where process numbers mean the same: on one machine and, under Linux, in one boot and container.
    /// </summary>
    public static string Scope { get; } = $"{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(Place())):x16}";

    public static bool HasEnded(int process)
    {
        try
        {
            Process.GetProcessById(process).Dispose();
            return false;
        }
        catch (ArgumentException)
        {
            return true;
        }
    }

    private static string Place()
    {
        try
        {
            return OperatingSystem.IsLinux()
                ? File.ReadAllText("/proc/sys/kernel/random/boot_id")
                    + (new FileInfo("/proc/self/ns/pid").LinkTarget ?? throw new IOException())
                : Environment.MachineName;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // A place that is not known is shared with no other run.
            return $"{Guid.NewGuid()}";
        }
    }
}
