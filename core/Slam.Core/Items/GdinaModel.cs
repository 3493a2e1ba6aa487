namespace Slam.Core;

/// <summary>The all-effect model on the identity link (Example 3 of the paper).</summary>
internal sealed record GdinaModel : ItemModel
{
    public override string Name => "gdina";
}
