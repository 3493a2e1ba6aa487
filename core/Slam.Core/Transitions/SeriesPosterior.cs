namespace Slam.Core;

/// <summary>The posterior of a row's pattern, given its person's answers at all occasions.</summary>
internal abstract class SeriesPosterior(OccasionModel model) : IPosterior
{
    private object? person;

    public abstract int Count { get; }

    public abstract double Heaviest { get; }

    /// <summary>That of all the person's answers.</summary>
    public double LogEvidence => Evidence().LogLikelihood;

    protected OccasionModel Model => model;

    /// <summary>The row's occasion.</summary>
    protected int Occasion { get; private set; }

    public abstract WeightedState this[int state] { get; }

    /// <summary>A row without answers and without an occasion stands for a stranger at the last one.</summary>
    public void Load(Responses responses, int person)
    {
        var occasions = responses.Occasions;
        if (occasions.Names.Count == 0)
        {
            Refusal.Unless(
                responses.AnswerCount(person) == 0,
                nameof(responses),
                $"The fit has occasions ({Warning.Listing(model.Names)}), so each row's is needed (Responses.WithOccasions). {AloneRemedy}"
            );
            (this.person, Occasion) = (null, model.Names.Count - 1);
            Infer(new([.. model.Names.Select(int[] (_) => [])]));
        }
        else
        {
            if (this.person != occasions.PersonOf(person))
            {
                Infer(AnswerSeries.Of(occasions, person, model.Names, model.Copies));
            }

            (this.person, Occasion) = (
                occasions.PersonOf(person),
                model.Names.IndexOf(occasions.Names[occasions.Members[person]])
            );
        }

        Focus();
    }

    /// <summary>What to do where one population is needed.</summary>
    public static string AloneRemedy =>
        "To treat one occasion by itself, fit its rows alone from this fit (FitSettings.Start) and hold the items (FitSettings.HoldItems).";

    public bool Change(Span<double> gained, Span<double> lost)
    {
        if (Occasion > 0)
        {
            Moves(gained, lost);
        }

        return Occasion > 0;
    }

    /// <summary>The log-likelihood of the person's answers, with its Monte Carlo error.</summary>
    public abstract Evidence Evidence();

    public abstract void Mastery(Span<double> mastery);

    public abstract PosteriorMode Mode();

    public abstract double Of(AttributePattern pattern);

    public abstract (double Whole, double InClass) Hits(AttributePattern pattern);

    public double Right(int item) => AllRight(item, item);

    public abstract double AllRight(int first, int last);

    public void Dispose() { }

    /// <summary>Takes up a person.</summary>
    protected abstract void Infer(AnswerSeries series);

    /// <summary>Turns to <see cref="Occasion"/>.</summary>
    protected abstract void Focus();

    /// <summary>The probabilities of having gained, and lost, each attribute since the occasion before.</summary>
    protected abstract void Moves(Span<double> gained, Span<double> lost);
}
