namespace Slam.Shell;

/// <summary>The reports' style sheet, for screen and paper.</summary>
internal static class PageStyle
{
    public const string Css = """
        * { box-sizing: border-box; }
        body { max-width: 928px; margin: 0 auto; padding: 40px 24px 64px; color: #1b2733; background: #fff;
          font: 15px/1.55 system-ui, -apple-system, "Segoe UI", Helvetica, Arial, sans-serif;
          overflow-wrap: break-word; }
        h1 { margin: 0; font-size: 30px; line-height: 1.2; letter-spacing: -.02em; }
        h2 { margin: 44px 0 12px; padding-top: 14px; border-top: 2px solid #1b2733; font-size: 21px; }
        h3 { margin: 28px 0 8px; font-size: 16px; }
        h2, h3, h2 + p, h3 + p { break-after: avoid; }
        p { margin: 8px 0; }
        header p, .note, figcaption, .tiles span { color: #52606d; }
        .note, figcaption, .tiles span, nav { font-size: 13px; }
        nav { display: flex; flex-wrap: wrap; gap: 2px 16px; margin-top: 14px; }
        a { color: #0065a0; }
        .tiles { display: flex; flex-wrap: wrap; gap: 10px; margin: 16px 0; }
        .tiles div { flex: 1 1 130px; padding: 12px 14px; border-radius: 6px; background: #eef4f8; }
        .tiles b { display: block; font-size: 24px; line-height: 1.25; color: #0065a0; }
        dl { margin: 12px 0; }
        dl div { display: grid; grid-template-columns: 170px minmax(0, 1fr); gap: 16px; padding: 7px 0;
          border-bottom: 1px solid #e1e7ec; break-inside: avoid; }
        dt { font-weight: 600; }
        dd { margin: 0; }
        .small { font-size: 13px; }
        .settings { columns: 380px; column-gap: 32px; font-size: 13px; }
        .settings div { padding: 4px 0; }
        .settings dt { font-weight: 400; color: #52606d; }
        .callout { margin: 12px 0; padding: 10px 16px; border-left: 5px solid #e69f00; background: #fdf6e7; }
        .callout.good { border-color: #0072b2; background: #eef4f8; }
        .callout p { margin: 2px 0; }
        figure { margin: 18px 0; }
        figure, tr, .callout, .tiles { break-inside: avoid; }
        svg { display: block; max-width: 100%; height: auto; margin: 0 auto; }
        figcaption { margin-top: 8px; }
        .gallery { display: flex; flex-wrap: wrap; gap: 10px; }
        .gallery figure { flex: 1 1 auto; display: flex; flex-direction: column-reverse; justify-content: flex-end;
          min-width: 200px; max-width: 100%; margin: 0; padding: 8px 10px; border: 1px solid #d5dde4;
          border-radius: 6px; }
        .gallery figcaption { width: 0; min-width: 100%; margin: 0 0 8px; font-size: 12px; }
        .scroll { margin: 14px 0; overflow-x: auto; }
        table { width: 100%; border-collapse: collapse; font-size: 13px; line-height: 1.35; }
        th, td { padding: 4px 8px; border-bottom: 1px solid #e1e7ec; text-align: left; vertical-align: top; }
        td { overflow-wrap: anywhere; min-width: 7em; }
        th { border-bottom-color: #1b2733; vertical-align: bottom; }
        .n { min-width: 0; text-align: right; font-variant-numeric: tabular-nums; }
        td.n { white-space: nowrap; }
        .wide table { font-size: 11px; }
        .wide th, .wide td { min-width: 0; padding: 3px 4px; overflow-wrap: normal; }
        @page { margin: 16mm 14mm; }
        @media print {
          body { max-width: none; padding: 0; font-size: 10pt; print-color-adjust: exact; }
          nav { display: none; }
          svg { max-height: 225mm; }
          table { font-size: 8pt; }
          .wide table { font-size: 6.5pt; }
          .scroll { overflow: visible; }
          .gallery svg { zoom: .75; }
        }
        """;
}
