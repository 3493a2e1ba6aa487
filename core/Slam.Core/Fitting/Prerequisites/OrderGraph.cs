namespace Slam.Core;

/// <summary>An arrow between two boxes of an <see cref="OrderGraph"/>.</summary>
internal sealed record OrderArrow(int From, int To, PrerequisiteStatus Status);

/// <summary>The tested orders of a fit as boxes and arrows, the supported arrows first.</summary>
/// <param name="Boxes">Under a list, the attributes that every pattern has together; under a network, single ones.</param>
/// <param name="Arrows">The orders. Under a list, also those of the paper's reading that the data neither support nor reverse.</param>
internal sealed record OrderGraph(ValueList<ValueList<int>> Boxes, ValueList<OrderArrow> Arrows)
{
    public static OrderGraph Of(Fit fit)
    {
        var reading = fit.Fitted.Reading;
        var (boxes, supported) = (reading.Groups, SupportedOrders.Of(fit));
        var boxOf = boxes.SelectMany((box, b) => box.Select(k => (k, b))).ToDictionary();
        var tested = fit.Prerequisites.Value.Select(order => new OrderArrow(
            boxOf[order.Before],
            boxOf[order.After],
            order.Status
        ));
        var others = reading
            .Edges.Where(edge =>
                !boxes[edge.From]
                    .Any(before =>
                        boxes[edge.To]
                            .Any(after => supported.Precedes(before, after) || supported.Precedes(after, before))
                    )
            )
            .Select(edge => new OrderArrow(
                edge.From,
                edge.To,
                edge.ImpliedByQ ? PrerequisiteStatus.ImpliedByQ : PrerequisiteStatus.Uncertain
            ));
        return new(
            boxes,
            [
                .. tested
                    .Concat(others)
                    .Where(arrow => arrow.From != arrow.To)
                    .OrderBy(arrow => arrow.Status)
                    .DistinctBy(arrow => (arrow.From, arrow.To)),
            ]
        );
    }
}
