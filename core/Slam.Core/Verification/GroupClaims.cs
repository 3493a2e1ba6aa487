using static Slam.Core.Definitions;
using static Slam.Core.Doubt;

namespace Slam.Core;

/// <summary>What a fit states where it has groups: each group's claims as a fit's own, and how they add up.</summary>
internal static class GroupClaims
{
    public static IEnumerable<Claim> Of(Fit fit, Responses? responses)
    {
        var parts = responses is null ? null : Parts(fit, responses);
        yield return Claim.Of(
            "groups",
            "The groups have these persons, share all but the freed items, and add up to the whole.",
            Sums(fit).Concat(responses is null ? [NoResponses] : Members(fit, parts))
        );
        var counts = fit.Network.IsAvailable
            ? null
            : parts?.Zip(fit.Groups, (part, group) => new PlainCounts(group.Model, part)).ToArray();
        IEnumerable<Claim> Own(GroupFit group, int g)
        {
            var own = fit.Of(group);
            var claims = own.Network.IsAvailable
                ? FitClaims.OfNetwork(own, new(own), parts?[g])
                : FitClaims.OfList(own, counts?[g].Sharing(counts, fit.Settings.FreedItems));
            return claims.Select(claim =>
                claim.Status == ClaimStatus.Failed ? claim with { Reason = $"In {group.Name}: {claim.Reason}" } : claim
            );
        }

        // A claim about all groups is as good as the worst of theirs.
        foreach (var claims in fit.Groups.SelectMany(Own).GroupBy(claim => claim.Name))
        {
            yield return claims.MinBy(claim => (claim.Status != ClaimStatus.Failed, claim.Status))!;
        }
    }

    /// <summary>That a conclusion about everybody together carries over to the groups.</summary>
    public static Claim Verdict(Fit fit, IdentifiabilityReport report, Responses? responses) =>
        Claim.Of(
            "group-design",
            "No item is freed, and in every group somebody answered all items.",
            [
                Unless(fit.Settings.FreedItems.Count == 0, "No theorem covers freed items."),
                Unless(
                    report.Conclusion != Conclusion.NotIdentifiable,
                    "Groups may fix what everybody together does not."
                ),
                responses is null
                    ? NoResponses
                    : Unless(
                        Parts(fit, responses)
                            ?.All(part =>
                                Counted(part)
                                    .Any(i =>
                                        AnsweredBy(part, i)
                                            .Concat(report.Unanswered)
                                            .Count(row => fit.Model.Q.Steps.StepOf(row) == 1)
                                        == fit.Model.Q.Steps.Counts.Count
                                    )
                            ) == true,
                        "In some group nobody answered all items."
                    ),
            ]
        );

    /// <summary>EBIC's charge for all groups' populations, given that for one list.</summary>
    public static double Penalty(Fit fit, double oneList) =>
        fit.Network.IsAvailable
            ? fit.Groups.Sum(group => new NetworkClaims(fit.Of(group) with { SampleSize = fit.SampleSize }).Penalty)
                - (
                    fit.Settings.GeneralAbility
                        ? (fit.Groups.Count - 1)
                            * (fit.Model.Q.ItemCount - fit.HeldItems.Count - (fit.Settings.HoldItems ? 0 : 1))
                            * Math.Log(Math.Max(fit.SampleSize, 1))
                        : 0
                )
            : oneList + ((fit.Groups.Count - 1) * fit.Model.Patterns.Count * Math.Log(Math.Max(fit.SampleSize, 1)));

    // Null unless the persons who count are in just the fit's groups.
    private static Responses[]? Parts(Fit fit, Responses responses)
    {
        var groups = responses.Groups;
        var members = Counted(responses).ToLookup(i => groups.Names.Count == 0 ? "" : groups.Names[groups.Members[i]]);
        return members.Count == fit.Groups.Count && fit.Groups.All(group => members.Contains(group.Name))
            ?
            [
                .. fit
                    .Groups.Select(group => members[group.Name])
                    .Select(own => responses.Gather([.. own], [.. own.Select(responses.Weight)])),
            ]
            : null;
    }

    private static IEnumerable<Doubt?> Members(Fit fit, Responses[]? parts)
    {
        yield return Unless(parts is not null, "The responses have other groups than the fit.");
        var q = fit.Model.Q;
        int[] Measured(Responses part) =>
            [
                .. Counted(part)
                    .SelectMany(i => AnsweredBy(part, i))
                    .Except(fit.Settings.FreedItems)
                    .SelectMany(q.RequiredBy)
                    .Distinct(),
            ];
        var measured = Array.ConvertAll(parts ?? [], Measured);
        foreach (var (group, part, own) in fit.Groups.Zip(parts ?? [], measured))
        {
            double Total(Func<int, int> count) => Counted(part).Sum(i => part.Weight(i) * count(i));
            var right = Total(i => AnsweredBy(part, i).Sum(j => part.Answer(i, j))) / Total(part.AnswerCount);
            yield return UnlessNear(group.Persons, part.PersonCount, 0, $"The number of persons in {group.Name}");
            yield return UnlessNear(group.SampleSize, Total(_ => 1), 0, $"The sample size of {group.Name}");
            yield return UnlessNear(group.ShareRight, right, 0, $"The share of right answers in {group.Name}");
            yield return Unless(
                group.Unmeasured.SequenceEqual(measured.SelectMany(all => all).Except(own).Order()),
                $"Other attributes are unmeasured in {group.Name}."
            );
        }
    }

    private static IEnumerable<Doubt?> Sums(Fit fit)
    {
        var (test, groups) = (fit.Model.Measurement, fit.Groups);
        int[] shared = [.. Range(test.Q.ItemCount).Except(fit.Settings.FreedItems)];
        // With the general ability an item also has a slope, and each group but one a mean. Under held items each counts its own.
        var slope = fit.Settings.GeneralAbility ? 1 : 0;
        var common = shared
            .Except(fit.HeldItems)
            .Sum(j => slope + FitClaims.Rank(test, j, [.. Range(test.GroupCount(j)).Where(g => fit.Estimable[j][g])]));
        yield return UnlessNear(
            fit.LogLikelihood,
            groups.Sum(group => group.LogLikelihood),
            0,
            "The groups' log-likelihood"
        );
        yield return UnlessNear(
            fit.ParameterCount,
            common
                + groups.Sum(group => group.ParameterCount - common)
                + (fit.Settings.HoldItems ? 0 : slope * (groups.Count - 1))
                + FitClaims.CarelessParameters(fit),
            0,
            "The number of parameters"
        );
        foreach (var group in groups)
        {
            yield return Unless(
                shared.All(j =>
                    group.Model.Items.Probabilities(j) == fit.Model.Items.Probabilities(j)
                    && group.Estimable[j] == fit.Estimable[j]
                    && fit.Of(group).AbilitySlope(j) == fit.AbilitySlope(j)
                ),
                $"{group.Name} has its own parameters for an item that is not freed."
            );
            yield return Unless(
                fit.Network.IsAvailable || group.Model.Patterns == fit.Model.Patterns,
                $"{group.Name} has other patterns than the fit."
            );
        }

        var whole = fit.Network.IsAvailable
            ? new NetworkClaims(fit).Population()
            : fit.Model.Proportions.Select(
                (share, l) =>
                    UnlessNear(
                        share,
                        groups.Sum(group => group.SampleSize * group.Model.Proportions[l]) / fit.SampleSize,
                        1e-12,
                        $"Everybody's share of {fit.Model.Patterns[l]}"
                    )
            );
        foreach (var doubt in whole)
        {
            yield return doubt;
        }
    }
}
