"""The report's style sheet, for the screen and for A4 paper."""

STYLE = """
body { font: 15px/1.45 Arial, Helvetica, "Liberation Sans", sans-serif; color: #1B2733;
  background: white; max-width: 48rem; margin: 2rem auto; padding: 0 1rem;
  overflow-wrap: anywhere; }
h1 { font-size: 1.7em; line-height: 1.2; margin: 0 0 0.6em; }
h2 { font-size: 1.15em; margin: 1.5em 0 0.4em; break-after: avoid; }
p, ul { margin: 0.5em 0; }
.question { font-size: 1.1em; }
.verdict { font-size: 1.15em; font-weight: bold; border-left: 4px solid; padding: 0.2em 0.7em;
  break-inside: avoid; }
.warnings { border: 2px solid #9A5B00; padding: 0.2em 0.9em; }
.warnings h2 { margin-top: 0.5em; }
.key, figcaption, footer { color: #46535F; font-size: 0.9em; }
.before-table, .key { break-after: avoid; break-inside: avoid; }
footer { margin-top: 1.5em; break-before: avoid; }
figure { margin: 0.5em 0; }
.panels > div { break-inside: avoid; }
figure > svg { break-after: avoid; }
figcaption { break-before: avoid; }
.panels { display: grid; gap: 0.5em; }
.panels.pair { grid-template-columns: 1fr 1fr; }
.panels p { font-weight: bold; text-align: center; margin: 0.2em 0; }
svg { display: block; max-width: 100%; height: auto; margin: 0 auto; }
svg text { font-size: 12px; fill: #1B2733; }
svg .tag { font-size: 11px; stroke: white; stroke-width: 2.5px; paint-order: stroke; }
svg .strong { font-weight: bold; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: top; padding: 0.25em 0.9em 0.25em 0;
  border-bottom: 1px solid #CBD3DA; white-space: pre-wrap; }
th { overflow-wrap: normal; }
th[scope=row] { width: 26%; }
.method th[scope=row] { width: 38%; }
tr { break-inside: avoid; }
thead { display: table-header-group; }
thead th { vertical-align: bottom; border-bottom-color: #1B2733; }
.groups th { border: 0; padding: 0.25em 0.5em 0; }
.groups span { display: block; text-align: center; border-bottom: 1px solid #8795A3; }
.wide { overflow-x: auto; margin: 0.6em 0; font-size: 0.93em; }
.totalled tbody tr:last-child { font-weight: bold; break-before: avoid; }
.number { text-align: right; }
td.number, td.word { white-space: nowrap; }
.name { min-width: 5.5em; }
.number + .name, .number + .word { padding-left: 0.6em; }
@media screen and (max-width: 36rem) {
  body { margin: 1rem auto; }
  .panels.pair { grid-template-columns: 1fr; }
  .word:last-child { position: sticky; right: 0; padding-left: 0.6em;
    background: linear-gradient(to right, #DAE1E7, white 0.4em); }
  .wide:has(td:nth-child(7))::before { content: "Scroll sideways for more columns."; }
}
@page { size: A4; margin: 16mm 16mm 18mm;
  @bottom-right { content: "Page " counter(page) " of " counter(pages);
    font: 8pt Arial, Helvetica, "Liberation Sans", sans-serif; } }
@media print {
  body { font-size: 10pt; max-width: none; margin: 0; padding: 0; }
  .wide { overflow: visible; font-size: 8.5pt; }
  th, td { padding-top: 0.15em; padding-bottom: 0.15em; }
  tbody tr:nth-child(-n+2):not(:last-child) { break-after: avoid; }
  .method { font-size: 9pt; }
  .method h2 { font-size: 11.5pt; margin-top: 1em; }
}
"""
