namespace Slam.Core;

/// <summary>The two-parameter disjunctive model: DINA with patterns and answers both complemented.</summary>
internal sealed record DinoModel : ItemModel
{
    public override string Name => "dino";

    public override Gate Gate => Gate.Disjunctive;

    public override bool IsTwoParameter => true;

    internal override int GroupOf(ReadOnlySpan<ulong> pattern, int[] required)
    {
        var capable = 0;
        foreach (var attribute in required)
        {
            capable |= Bits.Get(pattern, attribute);
        }

        return capable;
    }
}
