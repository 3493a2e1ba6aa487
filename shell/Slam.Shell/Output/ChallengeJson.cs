using System.Text.Json;
using Slam.Core;

namespace Slam.Shell;

/// <summary>The <c>challenges</c> and <c>mastery</c> of <c>fit.json</c>. Fits of releases up to 0.2.0 have neither.</summary>
internal static class ChallengeJson
{
    public static void Write(Utf8JsonWriter json, Fit fit)
    {
        json.WriteObjects("challenges", fit.Challenges, challenge =>
        {
            json.WriteString("name", challenge.Name);
            json.WriteString("result", Names.Of(challenge.Result));
            WriteReason(json, "reason", challenge.Reason);
        });
        json.WriteObjects("mastery", fit.MasteryFindings().Index(), k =>
        {
            json.WriteString("attribute", fit.Model.Q.AttributeNames[k.Index]);
            json.WriteNumber("share", k.Item.Share);
            json.WriteNumberOrNull("standardError", k.Item.StandardError.OrNull());
            WriteReason(json, "standardErrorReason", k.Item.StandardError.Reason);
            json.WriteString("status", Names.Of(k.Item.Status));
            WriteReason(json, "reason", k.Item.Reason);
        });
    }

    public static void WriteReason(Utf8JsonWriter json, string name, string reason)
    {
        if (reason.Length > 0)
        {
            json.WriteString(name, FlagNames.In(reason));
        }
    }

    public static string ReadReason(JsonField owner, string name) => FlagNames.Undone(owner.Optional(name)?.Text ?? "");

    /// <summary>The shares are derived afresh, and so is all of the mastery of a fit without challenges.</summary>
    public static Fit Read(JsonField root, Fit fit)
    {
        var challenges = root.Optional("challenges")
            ?.List(own => new Challenge(
                own["name"].Text,
                own["result"].Choice<ChallengeResult>(),
                ReadReason(own, "reason")
            ));
        if (challenges is null or [])
        {
            return fit;
        }

        var mastery = root["mastery"];
        return mastery.List(own => own["attribute"].Text) == fit.Model.Q.AttributeNames
            ? fit with
            {
                Challenges = challenges,
                JudgedMastery = [.. mastery.List(own => own).Zip(fit.Mastery(), ReadMastery)],
            }
            : throw mastery.Wrong("one entry for each of 'attributes', in their order");
    }

    private static MasteryFinding ReadMastery(JsonField own, AttributeMastery range) =>
        new(
            range.Share,
            own.Optional("standardError") is { } error ? Reported<double>.Of(error.Share)
                : ReadReason(own, "standardErrorReason") is [_, ..] reason ? Reported<double>.Not(reason)
                : throw own.Wrong("a standard error, or the reason why there is none"),
            own["status"].Choice<MasteryStatus>(),
            ReadReason(own, "reason")
        );
}
