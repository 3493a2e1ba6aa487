namespace Slam.Core;

/// <summary>
/// The all-effect model on the logit link (Example 3 of the paper). It is saturated, so the point that Newton's method
/// would approach is known in closed form: each combination's success rate.
/// </summary>
internal sealed record LcdmModel : ItemModel
{
    public override string Name => "lcdm";

    public override Link Link => Link.Logit;
}
