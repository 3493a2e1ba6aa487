namespace Slam.Shell;

/// <summary>How files were understood. All are equal, because data are the same however they were saved.</summary>
internal sealed class Understanding(params InputFile?[] files)
{
    private const string Order = "layout persons items scores key points attempts Q skills separator";

    public (string Role, string? Source)[] Roles { get; } =
    [
        .. files
            .SelectMany(file => file?.Roles ?? [])
            .Where(role => role.Source is not null)
            .DistinctBy(role => role.Role)
            .OrderBy(role => Order.IndexOf(role.Role, StringComparison.Ordinal)),
    ];

    public override bool Equals(object? obj) => obj is Understanding;

    public override int GetHashCode() => 0;

    public override string ToString() =>
        Roles.Length == 0 ? "" : $"Read as: {string.Join("; ", Roles.Select(role => $"{role.Role} {role.Source}"))}.";
}
