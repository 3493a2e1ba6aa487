namespace Slam.Core;

/// <summary>The posterior of a person who is of one of several kinds, by Bayes' rule.</summary>
/// <param name="kinds">The posterior under each.</param>
/// <param name="shares">Their shares of all persons.</param>
internal sealed class KindsPosterior(IPosterior[] kinds, double[] shares) : MixedPosterior(kinds)
{
    private double evidence;

    public override double LogEvidence => evidence;

    public override void Load(Responses responses, int person)
    {
        base.Load(responses, person);
        var isBlank = responses.AnswerCount(person) == 0;
        double[] logs = [.. Parts.Select((part, at) => Math.Log(shares[at]) + (isBlank ? 0 : part.LogEvidence))];
        var top = logs.Max();
        evidence = top + Math.Log(logs.Sum(log => Math.Exp(log - top)));
        for (var at = 0; at < logs.Length; at++)
        {
            Weights[at] = Math.Exp(logs[at] - evidence);
        }
    }
}
