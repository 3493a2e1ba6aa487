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

    /// <summary>The model of one simulated person: a kind by its share, and one of the draws.</summary>
    public FittedModel Pick(ref RandomStream random)
    {
        var left = random.NextDouble();
        foreach (var (at, (scorer, share)) in Kinds.Index())
        {
            if ((left -= share) < 0 || at == Kinds.Count - 1)
            {
                return scorer.Pick(ref random);
            }
        }

        return Draws.Count > 0 ? Draws[(int)(left * Draws.Count)] : Model;
    }

    /// <summary>The same with about this many models in all.</summary>
    public Scorer Thinned(int models) =>
        this with
        {
            Draws = [.. Draws.Where((_, at) => at % (1 + (Draws.Count / Math.Max(models, 1))) == 0)],
            Kinds =
            [
                .. Kinds.Select(kind => (kind.Scorer.Thinned((int)Math.Ceiling(models * kind.Share)), kind.Share)),
            ],
        };

    private IPosterior Attentive(int draws) =>
        Kinds.Count > 0
            ? new KindsPosterior(
                [.. Kinds.Select(kind => kind.Scorer.Attentive(draws))],
                [.. Kinds.Select(kind => kind.Share)]
            )
        : Draws.Count == 0 ? Model.Open(draws)
        : new MixedPosterior([.. Draws.Select((model, at) => Part(model, at, draws))]);

    // The models share a sampler's draws. A posterior that is stated has some 600 in all, from 40 independent starts.
    private IPosterior Part(FittedModel model, int at, int draws)
    {
        var part = model.Open(Math.Max(draws < PersonPosterior.LeastWhole ? 8 : 16, 4 * (draws / Draws.Count / 4)));
        part.Separate(at);
        return part;
    }
}
