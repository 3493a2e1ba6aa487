using Slam.Core;

namespace Slam.Shell;

/// <summary>One file being read: how to name it and its flags in a message, and the notes made on the way.</summary>
/// <param name="Path">The path as given; <c>-</c> is standard input.</param>
/// <param name="Options">What the caller says of its layout.</param>
/// <param name="FlagPrefix">What its flags begin with: <c>--</c> or <c>--q-</c>; null if it has none.</param>
/// <param name="Cancellation">Stops the reading.</param>
internal sealed record InputFile(string Path, TableOptions Options, string? FlagPrefix, CancellationToken Cancellation)
{
    public List<Warning> Notes { get; } = [];

    /// <summary>How it was understood: roles, with where each was found, if anywhere. The first of a role counts.</summary>
    public List<(string Role, string? Source)> Roles { get; } = [];

    /// <summary>The cells of a table that is in memory, for which the path is only a name.</summary>
    public IEnumerable<IEnumerable<object?>>? Rows { get; init; }

    /// <summary>Whether its format makes the first row a header.</summary>
    public bool IsHeaded { get; set; }

    /// <summary>Columns from the first of these on were made out of the second, which errors name in their place.</summary>
    public (int From, int Origin) Spread { get; set; } = (int.MaxValue, 0);

    /// <summary>Runs the blocks of a large file.</summary>
    public BlockMap Map { get; init; } = BlockMap.Sequential;

    /// <summary>The sheet that was opened, with its position from 0; null if the file is no workbook.</summary>
    public (int Index, string Name)? Sheet { get; set; }

    /// <summary>The flag that chooses its sheet.</summary>
    public string? SheetFlag { get; init; } = FlagPrefix is null ? null : FlagPrefix + "sheet";

    /// <summary>Added to every remedy once a choice was made that may be the real cause.</summary>
    public string Doubt { get; set; } = "";

    /// <summary>The offer of a flag, with {0} for the prefix, or nothing if the file has no flags.</summary>
    public string Offer(string sentence) => FlagPrefix is null ? "" : " " + sentence.Replace("{0}", FlagPrefix);

    /// <summary>Whether another path leads to this file.</summary>
    public bool IsAt(string path) =>
        Path != "-" && File.Exists(path) && RealPath.Comparer.Equals(RealPath.Of(Path), RealPath.Of(path));

    public InputException InTwoRoles(string roles, string remedy) =>
        Fail(
            $"{(Sheet is var (_, name) ? $"The sheet {NameText.Quoted(name)}" : "It")} is given both as {roles}.",
            remedy
        );

    public void Understood(string role, string? source) => Roles.Add((role, source));

    /// <summary>A damaged file makes the libraries that read it throw exceptions of almost every type.</summary>
    public T Guarded<T>(Func<T> read, string message, string remedy)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is not (InputException or OperationCanceledException))
        {
            throw Fail(message, remedy);
        }
    }

    public void Note(string code, string message) =>
        Notes.Add(new(code, $"{(Path == "-" ? "Standard input" : System.IO.Path.GetFileName(Path))}: {message}"));

    /// <summary>A note that lists these things, if there are any.</summary>
    public void Note(string code, IEnumerable<string> things, Func<string, string> message)
    {
        if (Warning.Listing(things) is { Length: > 0 } listing)
        {
            Note(code, message(listing));
        }
    }

    /// <summary>A slip of the pen makes a new skill or group. Marks within a name, as in 1.12 and 11.2, are meant.</summary>
    public void NoteAlike(string kind, IEnumerable<string> names)
    {
        var alike = names
            .GroupBy(name => NameText.Key(name).TrimEnd([.. ".,;:"]).TrimStart('0').Replace(" ", "").Replace("_", ""))
            .Where(group => group.Count() > 1)
            .Select(group => string.Join(" and ", group.Select(NameText.Quoted)));
        Note($"similar-{kind}", alike, all => $"Taken for different {kind}: {all}. If they are one, spell them alike.");
    }

    public InputException Fail(string message, string remedy) => Fail(0, -1, message, remedy);

    /// <summary>An error at a line counted from 1 and a cell counted from 0; -1 is no cell.</summary>
    public InputException Fail(long line, int cell, string message, string remedy) =>
        new(new(Path, line, (cell < Spread.From ? cell : Spread.Origin) + 1, message, remedy + Doubt));
}
