namespace Slam.Shell;

/// <summary>Tells whether two paths lead to the same place.</summary>
internal static class RealPath
{
    private const int MostLinks = 40;

    public static StringComparer Comparer { get; } =
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>The full path with every symbolic link on the way resolved. It need not exist.</summary>
    public static string Of(string path)
    {
        var links = 0;
        return Resolve(Path.GetFullPath(path), ref links);
    }

    /// <summary>Whether the path, or a link on its way, is a device or an open file of a process, like /dev/stdout.</summary>
    public static bool IsDevice(string path)
    {
        for (var links = 0; links < MostLinks && Path.GetDirectoryName(path) is { } parent; links++)
        {
            var folder = Of(parent);
            if (folder is "/dev" or "/dev/fd" or "/dev/pts" || folder.Split('/') is ["", "proc", .., "fd"])
            {
                return true;
            }

            if (new FileInfo(path).LinkTarget is not { } target)
            {
                break;
            }

            path = Path.GetFullPath(target, folder);
        }

        return false;
    }

    private static string Resolve(string path, ref int links)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        var folder = Resolve(parent, ref links);
        var entry = Path.GetFullPath(Path.Join(folder, Path.GetFileName(path)));
        return new FileInfo(entry).LinkTarget is { } target && links++ < MostLinks
            ? Resolve(Path.Combine(folder, target), ref links)
            : entry;
    }
}
