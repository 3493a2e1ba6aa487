namespace Slam.Core;

// The posteriors. Here they are sums over every pattern; a model with too many overrides these members together.
internal abstract partial class FittedModel
{
    /// <summary>How many persons make a block of work that is long enough to share out and short enough to cancel.</summary>
    public virtual int BlockSize => Table.BlockSize;

    /// <summary>Whether a mode's posterior counts every pattern that is equivalent to it.</summary>
    public virtual bool SumsClasses => true;

    /// <summary>The exact posteriors' tables, made once.</summary>
    protected PosteriorTable Table => field ??= new(Enumerated.Value);

    /// <param name="draws">How many draws a sampler keeps; a multiple of 4.</param>
    /// <param name="isWhole">False if only the attributes that bear on the given answers are asked about.</param>
    public virtual IPosterior Open(int draws = 64, bool isWhole = true) => new ExactPosterior(Table);

    /// <summary>What a reader should know of these persons' predictions, and of their mastery if that is stated.</summary>
    public virtual IEnumerable<Warning> Cautions(Responses responses, bool statesMastery) => [];

    /// <summary>For each attribute, whether a person's own answers speak against calling it mastered; empty if none can.</summary>
    public virtual bool[] Failing(Responses responses, int person) => [];

    /// <summary>How many of a person's answers count.</summary>
    public virtual int Answered(Responses responses, int person) => responses.ItemsAnswered(Q.Steps, person);

    /// <summary>The sums over everybody's posteriors.</summary>
    public virtual PosteriorSums Sum(Responses responses, BlockMap map) =>
        new ExpectedCounts(this, Table, responses, map);

    /// <summary>The log-likelihood, with its Monte Carlo error.</summary>
    public virtual Evidence Evidence(Responses responses, Effort effort, BlockMap map) =>
        new(SufficientStatistics.Of(Sample.From(responses, map), Enumerated.Value, map).LogLikelihood, 0);

    /// <summary>Each of some persons' log-likelihood.</summary>
    public virtual double[] LogLikelihoods(ChainRows rows, BlockMap map)
    {
        using var posterior = new ExactPosterior(Table);
        var logs = new double[rows.Count];
        foreach (var (at, row) in rows.Rows.Index())
        {
            posterior.Load(rows.Responses, row);
            logs[at] = posterior.LogEvidence;
        }

        return logs;
    }

    /// <summary>Some persons' posteriors as a few weighted patterns each.</summary>
    public virtual PosteriorDraws WeightedDraws(ChainRows rows, BlockMap map) =>
        PosteriorDraws.Of(Enumerated.Value, rows, map);

    /// <summary>The same as 64 equal draws each.</summary>
    public virtual PersonDraws EqualDraws(ChainRows rows, BlockMap map) => PersonDraws.Of(Table, rows, map);

    /// <summary>The parameters beside the items'.</summary>
    /// <param name="persons">The sample size, which tells the parameters that lie on a boundary; infinite to count those too.</param>
    /// <param name="isReference">Whether these persons fix the ability's scale, as all do who are not in several groups.</param>
    /// <param name="map">Runs the blocks.</param>
    public abstract StructuralParameters Parameters(double persons, bool isReference, BlockMap map);

    /// <summary>The gradient of each person's log-likelihood, for one thread.</summary>
    public virtual LowerTriangle.VectorSource Score(ModelScore score, Responses responses) =>
        ExactScore.Of(Table, score, responses);
}
