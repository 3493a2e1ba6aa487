namespace Slam.Core;

/// <summary>GDINA, which holds every other item model; or DINA, if the fit's items are GDINA already.</summary>
internal static class ItemModelRival
{
    // Beyond this, most of an item's combinations would be empty.
    private const int MostRequired = 5;

    public static Challenger Challenger { get; } = new("item-models", Hear);

    private static Reported<Objections> Hear(Hearing hearing)
    {
        var own = hearing.Fit.Model.Measurement;
        bool Differs(int item) => own.Q.Rows[item].Count is > 1 and <= MostRequired;
        var models = own.Models.Where((_, j) => Differs(j)).ToArray();
        if (models.Length == 0)
        {
            return Reported<Objections>.Not($"no item requires from 2 to {MostRequired} attributes");
        }

        var other = models.All(model => model is { IsSaturated: true, IsTwoParameter: false })
            ? ItemModel.Dina
            : ItemModel.Gdina;
        var test = MeasurementModel
            .FromModels(own.Q, own.Models.Select((model, j) => Differs(j) ? other : model))
            .WithMonotonicity(own.Monotonicity);
        var rival = hearing.Refit(new(hearing) { Test = test });

        // The rival's population is freer too, and the items are not to get the credit for that.
        var lead = hearing.LeadOf(rival, hearing.Own);
        // Nor are they to get it for being free where the fit's are held.
        var restarts = own.HeldCount == 0 ? hearing.Restarts : [hearing.Refit(new(hearing) { Test = own.Released() })];
        var leads = Array.ConvertAll(restarts, restart => hearing.LeadOf(rival, restart));
        var isBetter = lead.IsClear && leads.All(one => one.IsClear);

        // A wider model never predicts much worse. If it is surely worse at all, its further parameters hold only noise.
        var isOut = other == ItemModel.Gdina ? leads.All(one => one.Value < -2 * one.Error) : lead.Reversed.IsClear;
        var noun = $"the item model {other}";
        var objections = isOut ? new(noun) : hearing.Disagreement([rival], noun);
        return Reported<Objections>.Of(
            (isBetter ? Searched(objections, hearing, test, noun) : objections) with
            {
                Finding = $"{noun} {lead}",
                Warning = isBetter
                    ? new(
                        Challenges.Misfit,
                        $"Another item model, {other}, predicts these answers clearly better than {string.Join(" and ", models.Distinct())}. "
                            + $"The attributes do not combine as this fit assumes, and the persons' probabilities are too sure. Fit again with the model {other}."
                    )
                    : null,
            }
        );
    }

    // Wrong items bend the whole graph, which a run on that graph cannot undo. So an order must also be found afresh.
    private static Objections Searched(Objections objections, Hearing hearing, MeasurementModel test, string noun)
    {
        var settings = hearing.Fit.Settings.WithFreedItems([]).WithStarts(1);
        var later = new Lazy<AttributePattern[]>(() =>
            hearing
                .Own.Model.Estimate(hearing.Rows.Responses, test, settings, hearing.Map)
                .Fitted.ProposedOrders(hearing.Map)
        );
        string Doubt(Prerequisite order, string earlier) =>
            earlier.Length > 0 || later.Value[order.Before].Has(order.After)
                ? earlier
                : $"a search under {noun}, which predicts clearly better, does not find it";
        return objections with { ToOrders = orders => [.. orders.Zip(objections.ToOrders(orders), Doubt)] };
    }
}
