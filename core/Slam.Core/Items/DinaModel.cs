namespace Slam.Core;

/// <summary>The two-parameter conjunctive model (Example 2 of the paper).</summary>
internal sealed record DinaModel : ItemModel
{
    public override string Name => "dina";

    public override bool IsTwoParameter => true;

    internal override int GroupOf(ReadOnlySpan<ulong> pattern, int[] required)
    {
        var capable = 1;
        foreach (var attribute in required)
        {
            capable &= Bits.Get(pattern, attribute);
        }

        return capable;
    }
}
