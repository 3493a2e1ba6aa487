using System.CommandLine;
using Slam.Core;
using Slam.Shell;

namespace Slam.Cli;

/// <summary><c>slam verify</c>: a saved fit's claims, rechecked.</summary>
internal sealed class VerifyCommand : SlamCommand
{
    private readonly Argument<string> file = new("FIT") { Description = "A fit.json written by slam fit." };

    private readonly Argument<string?> responses = new("RESPONSES")
    {
        Description = "The responses that were fitted, read with the same options; - is standard input.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly InputFlags input = InputFlags.ForResponses();

    public VerifyCommand()
        : base(
            "verify",
            "Recheck a saved fit's estimates and certificates.",
            "slam verify results/fit.json responses.csv",
            "slam verify results/fit.json --json"
        )
    {
        Add(file);
        Add(responses);
        input.AddTo(this);
    }

    public override void Run(Invocation call)
    {
        var (path, answers, options) = (call.Get(file), call.Get(responses), input.Read(call.Parsed));
        SavedFit.RequireOneInput(path, answers);
        var verification = call.Stage("verifying", () =>
            FitFile.Verify(path, answers, options, call.Cancellation)
        ).Value;
        if (call.Json)
        {
            call.WriteJson(json =>
            {
                json.WriteStartObject();
                json.WriteBoolean("verified", verification.Verified);
                json.WriteObjects("claims", verification.Claims, claim =>
                {
                    json.WriteString("name", claim.Name);
                    json.WriteString("status", Names.Of(claim.Status));
                    json.WriteString("reason", claim.Reason);
                });
                json.WriteEndObject();
            });
        }
        else
        {
            Write(call.Page, verification);
        }

        if (!verification.Verified)
        {
            call.Output.Flush();
            var failed = verification.Claims.Where(claim => claim.Status == ClaimStatus.Failed);
            throw new FailedClaimException($"not verified: {string.Join(", ", failed.Select(claim => claim.Name))}");
        }
    }

    private static void Write(Page page, Verification verification)
    {
        page.Heading($"{(verification.Verified ? "No claim fails" : "NOT verified")}: {verification}");
        page.Table(
            ["Claim", "Status", "Why"],
            verification.Claims.Select(claim => new[] { claim.Name, Names.Of(claim.Status), claim.Reason })
        );
    }
}
