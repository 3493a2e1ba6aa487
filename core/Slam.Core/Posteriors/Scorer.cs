namespace Slam.Core;

/// <summary>What gives a group's persons their probabilities.</summary>
/// <param name="Model">The estimate.</param>
/// <param name="Draws">The models to average over; none to take the estimate as known.</param>
/// <param name="Careless">The careless persons, if there may be any.</param>
internal sealed record Scorer(FittedModel Model, ValueList<FittedModel> Draws, CarelessClass? Careless = null)
{
    /// <summary>If there are any, a person is of one of these kinds, and the answers weigh them. They then stand for the draws.</summary>
    public ValueList<(Scorer Scorer, double Share)> Kinds { get; init; } = [];

    public int BlockSize => Draws.Count + Kinds.Count > 0 ? Math.Min(Model.BlockSize, 64) : Model.BlockSize;

    /// <inheritdoc cref="FittedModel.Open"/>
    public IPosterior Open(int draws)
    {
        if (Careless is null)
        {
            return Attentive(draws);
        }

        var blank = Attentive(4 * draws);
        blank.Load(Responses.FromAnswers(1, Model.Q.ItemCount, []), 0);
        return new CarelessPosterior(Careless, Attentive(draws), blank);
    }

    // The models share a sampler's draws, as their errors average out.
    private IPosterior Attentive(int draws) =>
        Kinds.Count > 0
            ? new KindsPosterior(
                [.. Kinds.Select(kind => kind.Scorer.Attentive(draws))],
                [.. Kinds.Select(kind => kind.Share)]
            )
        : Draws.Count == 0 ? Model.Open(draws)
        : new MixedPosterior([.. Draws.Select(model => model.Open(4 * Math.Max(2, draws / Draws.Count / 4)))]);
}
