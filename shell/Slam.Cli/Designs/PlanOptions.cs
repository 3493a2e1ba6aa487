using System.CommandLine;
using System.Globalization;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam study --fit</c>: how many persons and items a test needs.</summary>
internal sealed class PlanOptions
{
    private const int Replications = 10;
    private static readonly int[] Persons = [100, 300, 1000];

    private readonly Option<string?> fit = new("--fit")
    {
        Description =
            $"Ask how many persons and items this fit's test needs. It takes --persons [default: {string.Join(',', Persons)}], --items, --target and --replications [default: {Replications}].",
        HelpName = "FIT",
    };

    private readonly Option<double> target = Options.Numeric<double>(
        "--target",
        "With --fit: the share of attributes to classify rightly.",
        0.9,
        value => value is > 0.5 and < 1,
        "above 0.5 and below 1"
    );

    private readonly Command command;

    public PlanOptions(Command command)
    {
        this.command = command;
        command.Add(fit);
        command.Add(target);
    }

    public bool AreGiven(Invocation call) =>
        call.Has(fit) || (call.Has(target) ? throw new UsageException("--target needs --fit.") : false);

    public void Run(Invocation call, DesignOptions design, Option<int> replications, bool hasPreset)
    {
        var (persons, items) = (design.Factor("persons"), design.Factor("items"));
        var other = command.Options.Except([fit, target, persons, items, replications]).FirstOrDefault(call.Has);
        if (hasPreset || other is not null)
        {
            throw new UsageException($"--fit takes its design from the fit. Leave out {other?.Name ?? "the preset"}.");
        }

        int[]? Counts(Option<string[]> option) =>
            call.Has(option)
                ? Array.ConvertAll(call.Get(option), text => int.Parse(text, CultureInfo.InvariantCulture))
                : null;
        var saved = FitFile.Read(call.Get(fit)!).Value.Fit;
        var plan = call.WithProgress(progress =>
            SamplePlan.Run(
                saved,
                Counts(persons) ?? Persons,
                Counts(items) ?? [],
                call.Has(replications) ? call.Get(replications) : Replications,
                call.Seed,
                call.Map,
                progress
            )
        );
        call.Warn(plan.Warnings);
        if (call.Json)
        {
            call.WriteJson(json => FormJson.Write(json, plan, call.Get(target)));
        }
        else
        {
            FormSummary.Write(call.Page, plan, call.Get(target));
        }
    }
}
