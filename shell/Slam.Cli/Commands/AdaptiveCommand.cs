using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary>A command that gives a saved fit's items to the persons of a file.</summary>
internal abstract class AdaptiveCommand : SlamCommand
{
    private readonly Argument<string> fit = new("FIT")
    {
        Description = "A fit.json written by slam fit; its items are the bank.",
    };

    private readonly Argument<string> responses = new("RESPONSES")
    {
        Description = "The persons' answers; items are matched to the fit's by name. - is standard input.",
    };

    private readonly OutFile file;
    private readonly GroupOption groups;
    private readonly InputFlags input = InputFlags.ForResponses();

    protected AdaptiveCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        Add(fit);
        Add(responses);
        Rule = new(this, isAdaptive: true);
        file = new(this);
        groups = new(this);
        input.AddTo(this);
    }

    protected RuleOptions Rule { get; }

    public override void Run(Invocation call) => file.Write(call, [call.Get(fit), call.Get(responses)], stream =>
        {
            var (saved, options) = groups.Read(
                call,
                SavedFit.Open(call.Get(fit), call.Get(responses)),
                input.Read(call.Parsed)
            );
            var test = AdaptiveTest.FromFit(saved, Rule.Read(call, saved.Model.Q));
            var read = SavedFit.Persons(saved, call.Get(responses), options, call.Cancellation);

            // A person without answers is a newcomer here, and no fault of the file.
            Dataset data = new(
                read.Q,
                read.Responses,
                read.PersonIds,
                [.. read.Warnings.Where(warning => warning.Code != PersonChecks.EmptyPerson), .. test.Warnings]
            );
            call.Warn(data.Warnings);
            Write(call, saved, test, data, stream);
        });

    protected abstract void Write(Invocation call, Fit fit, AdaptiveTest test, Dataset data, Stream stream);
}
