"""The style sheet. Every rule is held to `.cspl`, so that a notebook around it keeps its own looks."""

from cspl.report.palette import INKS, MARKS, SLATE

# A chart's labels carry the widths, in pixels, from which they fit and at which a longer one takes over.
CHART_WIDTHS = (200, 260, 340, 440, 560, 680, 800)

_BY_WIDTH = "".join(
    f"@container (width < {width}px) {{ .cspl .from-{width} {{ display: none }} }}\n"
    f"@container (width >= {width}px) {{ .cspl .until-{width} {{ display: none }} }}\n"
    for width in CHART_WIDTHS
)

_INKS = "".join(f".cspl td.{name}, .cspl b.{name} {{ color: {color} }}\n" for name, color in INKS.items())
_MARKS = "".join(
    f".cspl .marked.{name} {{ --mark: {color}; --weight: {weight}px }}\n" for name, (color, weight, _) in MARKS.items()
)

PAGE = "body { margin: 0 } body > .cspl { margin: 0 auto; padding: 24px 16px } @page { margin: 12mm }"

STYLE = (
    """
.cspl { max-width: 960px; padding: 8px; background: #fff; color: #1a1a1a; font: 15px/1.4 system-ui, sans-serif;
  overflow-wrap: anywhere; print-color-adjust: exact; -webkit-print-color-adjust: exact }
.cspl h1 { font-size: 24px; margin: 0 }
.cspl h2 { font-size: 19px; margin: 32px 0 8px; padding-top: 12px; border-top: 1px solid #ccc; break-after: avoid }
.cspl .verdict { font-size: 18px; font-weight: 600; margin: 4px 0 12px }
.cspl .note { color: #555; font-size: 13px; margin: 6px 0 }
.cspl pre, .cspl code { font: 13px/1.45 ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; color: inherit }
.cspl code { background: none; padding: 0; white-space: normal }
.cspl pre { margin: 12px 0; padding: 10px 12px; background: #f5f5f3; white-space: pre; overflow-x: auto }
.cspl figure { margin: 24px 0; display: block; text-align: left }
.cspl figcaption { font-weight: 600; margin-bottom: 8px; break-after: avoid }
.cspl small { display: block; color: #555; font-size: 12px }
.cspl summary { color: #555; font-size: 13px; margin-top: 6px; cursor: pointer }
.cspl .scroll { overflow-x: auto; margin-bottom: 10px; container-type: inline-size }
.cspl table { border-collapse: collapse; table-layout: auto; margin: 0; font-size: 13px; color: inherit;
  font-variant-numeric: tabular-nums }
.cspl table tr, .cspl table tbody tr:nth-child(n) { background: none; break-inside: avoid }
.cspl table.listing th, .cspl table.listing td { padding: 4px 14px 4px 0; text-align: left; vertical-align: top;
  border-bottom: 1px solid #ddd; overflow-wrap: break-word }
.cspl table.listing .number { text-align: right; font-variant-numeric: tabular-nums }
.cspl table.listing summary { margin: 0 }
.cspl .values table.listing td:first-child { min-width: min(12ch, 30cqw) }
.cspl table.cells th, .cspl table.cells td { padding: 3px 4px; text-align: center; white-space: nowrap }
.cspl table.cells th { color: #555; font-weight: 400; font-size: 12px }
.cspl table.cells td { box-sizing: content-box; min-width: 20px; height: 22px; border: 1px solid #bbb }
.cspl table.cells tr > th:first-child { position: sticky; left: 0; background: #fff; text-align: right;
  padding-right: 8px }
.cspl table.cells th > div { width: max-content; max-width: min(200px, 30cqw); margin-left: auto; white-space: normal;
  line-height: 1.1 }
.cspl table.cells[style] td, .cspl .entries[style] b { box-sizing: border-box; padding: 0; min-width: var(--across);
  height: var(--down) }
.cspl table.cells[style] { font-size: 16px } .cspl table.cells[style] td.open { font-size: 12px }
.cspl .entries[style] b { display: grid; align-content: center }
.cspl .pencil { display: grid; grid-template-columns: repeat(var(--columns), 1fr); grid-auto-rows: 10px;
  padding: 0 2px; font-size: 10px; line-height: 10px }
.cspl .pencil i { font-style: normal }
.cspl td.marked, .cspl b.marked { box-shadow: inset 0 0 0 var(--weight) var(--mark) }
.cspl g.marked > title + *, .cspl g.marked > title + svg > * { stroke: var(--mark); stroke-width: var(--weight) }
.cspl table.cells td.set { color: #8fa6bf } .cspl table.cells.fine td.set { color: transparent }
.cspl table.cells.fine td { min-width: 13px; height: 13px; padding: 0; font-size: 9px; line-height: 1 }
.cspl table.cells.fine th { padding: 0; font-size: 9px; line-height: 1 }
.cspl table.cells td.given, .cspl .entries b.given { font-weight: 800 } .cspl .guessed { font-style: italic }
.cspl table.cells td.top { border-top: 2px solid #222 } .cspl table.cells td.bottom { border-bottom: 2px solid #222 }
.cspl table.cells td.left { border-left: 2px solid #222 } .cspl table.cells td.right { border-right: 2px solid #222 }
.cspl .entries { display: flex; flex-wrap: wrap; gap: 6px 4px; font-size: 13px }
.cspl .entries > div { min-width: 28px; text-align: center; break-inside: avoid }
.cspl .entries span { display: block; padding: 0 5px; color: #555; font-size: 12px }
.cspl .entries b { display: block; padding: 3px 5px; border: 1px solid #bbb; font-weight: 400 }
.cspl .legend { display: flex; flex-wrap: wrap; gap: 2px 14px; margin-top: 8px; font-size: 13px }
.cspl .legend svg { display: inline; vertical-align: -3px; margin-right: 4px }
.cspl svg { display: block; overflow: visible; font-size: 12px }
.cspl svg text { fill: #1a1a1a }
.cspl svg .tick { fill: #555; font-size: 11px }
.cspl svg .halo { paint-order: stroke; stroke: #fff; stroke-width: 3px; stroke-linejoin: round }
.cspl svg .curve { vector-effect: non-scaling-stroke }
.cspl svg.plane { width: 100%; height: auto; break-inside: avoid }
.cspl .band { margin-bottom: 10px; break-inside: avoid }
.cspl .lane { display: flex; align-items: center; break-inside: avoid }
.cspl .lane > span { flex: 0 0 min(var(--names), 30%); box-sizing: border-box; padding-right: 8px; text-align: right;
  font-size: 12px; line-height: 1.1; overflow: hidden; display: -webkit-box; -webkit-box-orient: vertical;
  -webkit-line-clamp: 2 }
.cspl .lane > div { flex: 1; min-width: 0; margin-right: 14px; container-type: inline-size }
.cspl figure.load, .cspl figure.progress, .cspl figure.route, .cspl figure.graph { break-inside: avoid }
@media print { .cspl pre { white-space: pre-wrap } .cspl .scroll { overflow: visible } body > .cspl { padding: 0 }
  .cspl figure > details:not([open]) { display: none } }
"""
    + f".cspl .piece {{ color: {SLATE} }}\n"
    + _INKS
    + _MARKS
    + _BY_WIDTH
)
