using System.CommandLine;

namespace Slam.Cli;

/// <summary>
/// A command of <c>slam</c>. It adds its arguments and options in its constructor and is listed in
/// <see cref="CommandList"/>. It ends normally for status 0, or throws <see cref="UsageException"/> for status 2.
/// </summary>
/// <param name="name">What the user types.</param>
/// <param name="description">One line for the help.</param>
/// <param name="examples">Whole command lines, shown at the end of the help.</param>
internal abstract class SlamCommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    public IReadOnlyList<string> Examples { get; } = examples;

    public abstract void Run(Invocation call);
}
