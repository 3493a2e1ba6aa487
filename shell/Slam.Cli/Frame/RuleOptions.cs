using System.CommandLine;
using Slam.Core;

namespace Slam.Cli;

/// <summary>The options that make a <see cref="TestRule"/>.</summary>
internal sealed class RuleOptions
{
    private readonly Option<int> length = Options.Integer("--length", "The most items that a person gets.", null, 1);

    private readonly Option<double> until = Options.Numeric<double>(
        "--until",
        "End when every attribute of interest is mastered, or not, with this probability.",
        null,
        value => value is > 0.5 and < 1,
        "above 0.5 and below 1"
    );

    private readonly Option<string[]> attributes = new("--attributes")
    {
        Description = "The attributes of interest. [default: all]",
        HelpName = "A,B",
    };

    private readonly Option<string[]> excluded = new("--exclude")
    {
        Description = "Items that are never given.",
        HelpName = "A,B",
    };

    private readonly Option<int> least = Options.Integer(
        "--least",
        "Give at least this many items on each attribute of interest.",
        null,
        0
    );

    private readonly Option<double> exposure = Options.Numeric<double>(
        "--exposure",
        "Give no item to more than this share of the persons.",
        1,
        value => value is > 0 and <= 1,
        "above 0 and at most 1"
    );

    private readonly Option<double> practice = Options.Numeric<double>(
        "--practice",
        "Choose items for practice: on attributes that the person is ready for, with about this probability of success.",
        null,
        value => value is > 0 and < 1,
        "above 0 and below 1"
    );

    public RuleOptions(Command command, bool isAdaptive)
    {
        length.Required = !isAdaptive;
        Array.ForEach<Option>(
            isAdaptive
                ? [length, until, attributes, excluded, least, exposure, practice]
                : [length, attributes, excluded, least],
            command.Add
        );
    }

    public bool HasEnd(Invocation call) => call.Has(length) || call.Has(until);

    public TestRule Read(Invocation call, QMatrix q) =>
        new()
        {
            Length = call.Get(length),
            Until = call.Get(until),
            Attributes = Listed(call.Get(attributes), q.AttributeNames),
            Excluded = Listed(call.Get(excluded), q.Steps.Names),
            LeastPerAttribute = call.Get(least),
            ExposureCap = call.Has(exposure) ? call.Get(exposure) : 1,
            Practice = call.Get(practice),
        };

    // The option can be repeated, so that a name may hold a comma.
    private static ValueList<string> Listed(string[]? values, ValueList<string> names) =>
        [
            .. (values ?? []).SelectMany(value =>
                names.Contains(value) ? [value] : value.Split(',', StringSplitOptions.TrimEntries)
            ),
        ];
}
