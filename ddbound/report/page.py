"""A result as HTML: a table for notebooks, and a report that needs no other file."""

from __future__ import annotations

import base64
import dataclasses
import html
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ddbound.records.record import ResultRecord
from ddbound.records.wording import INCOMPLETE, LIMITS, explanations, printable
from ddbound.report.table import TEXT_COLUMNS, bounds_csv, cells, columns, shortlist, tally

if TYPE_CHECKING:
    from ddbound.report.gallery import Picture

REPORT_ROWS = 2000  # a browser lays these out at once; the embedded CSV has all
# No script runs and nothing is fetched, whatever a name may hold.
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 68rem; margin: 2rem auto;
  padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.6rem; margin-bottom: .3rem } h2 { font-size: 1.2rem; margin-top: 2rem } h3 { font-size: 1rem }
.box { border-left: 4px solid #0072B2; background: #F0F7FB; padding: .6rem 1rem; margin: 1rem 0 }
.warning { border-color: #E69F00; background: #FDF6E7 }
.box ul { margin: .3rem 0; padding-left: 1.2rem }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)); gap: 1.5rem }
figure { margin: 0; break-inside: avoid } img { width: 100% } figcaption, .small { font-size: .87rem; color: #555 }
.scroll { max-height: 42rem; overflow: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .7rem; border-bottom: 1px solid #E4E4E4; text-align: right; white-space: nowrap }
th { position: sticky; top: 0; background: #F0F0F0 }
.text { text-align: left } .attention { background: #FDF6E7 }
pre { background: #F0F0F0; padding: .6rem 1rem; white-space: pre-wrap }
@media print { .scroll { max-height: none; overflow: visible } body { font-size: 10pt } }
"""


def notebook_html(result: ResultRecord, limit: int) -> str:
    """The classes keep Jupyter from typesetting the text between two dollar signs."""
    body = _notices(result) + _bounds(result, limit, "to_table() gives them all.")
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def report_html(result: ResultRecord, pictures: Sequence[Picture]) -> str:
    source = result.model.source if result.model is not None else None
    title = _text(f"Bounds for {source.name}" if source else "Bounds on structural response")
    figures = "".join(
        f'<figure><img src="{_embedded("image/png", picture.png)}" alt="{_text(picture.caption)}">'
        f"<figcaption>{_text(picture.caption)}</figcaption></figure>\n"
        for picture in pictures
    )
    download = _embedded("text/csv", bounds_csv(result).encode("utf-8-sig"))  # the mark tells spreadsheets the encoding
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{title}</title><style>{STYLE}</style></head>
<body><h1>{title}</h1>
<p>{_overview(result)}</p>
{_notices(result)}
<p class="small">{LIMITS}</p>
<h2>Bounds</h2>
{_bounds(result, REPORT_ROWS, "The CSV file has them all.")}
<p class="small">Lower bounds are rounded down and upper bounds up. The reference is the response with the fitted law.
<a download="bounds.csv" href="{download}">Save every digit as CSV</a>.</p>
{_checks(result)}
<h2>Plots</h2><div class="figures">{figures}</div>
<h2>Materials</h2>
{"".join(_material(name, summary, result.units.get("stress", "")) for name, summary in result.materials.items())}
<h2>To repeat this run</h2>
{_provenance(result)}
</body></html>
"""


def _text(value: object) -> str:
    return html.escape(printable(str(value)))


def _embedded(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _table(rows: Sequence[Mapping[str, str]], left: Iterable[str], marked: Sequence[bool] = ()) -> str:
    kinds = dict.fromkeys(columns(rows), "") | dict.fromkeys(set(left) & set(columns(rows)), ' class="text"')
    lines = ["<tr>" + "".join(f"<th{kind}>{_text(name)}</th>" for name, kind in kinds.items()) + "</tr>"]
    for row, mark in zip(rows, marked or [False] * len(rows), strict=True):
        entries = "".join(f"<td{kind}>{_text(row.get(name, ''))}</td>" for name, kind in kinds.items())
        lines.append(('<tr class="attention">' if mark else "<tr>") + entries + "</tr>")
    body = "\n".join(lines[1:])
    return f'<div class="scroll"><table><thead>{lines[0]}</thead><tbody>\n{body}</tbody></table></div>' if rows else ""


def _overview(result: ResultRecord) -> str:
    model = result.model
    size = (
        "" if model is None else f"{model.dimension}D; nodes: {len(model.nodes):,}; members: {len(model.members):,}. "
    )
    return _text(f"{size}Units: {', '.join(result.units.values())}. {tally(result.bounds)}")


def _notices(result: ResultRecord) -> str:
    parts = [] if result.complete else [f'<p class="box warning"><strong>{INCOMPLETE}</strong></p>']
    if statement := result.guarantee.get("statement"):
        parts.append(f'<p class="box"><strong>Guarantee.</strong> {_text(statement)}</p>')
    if result.warnings:
        items = "".join(f"<li>{_text(warning)}</li>" for warning in result.warnings)
        parts.append(f'<div class="box warning"><strong>Warnings</strong><ul>{items}</ul></div>')
    return "\n".join(parts)


def _bounds(result: ResultRecord, limit: int, remedy: str) -> str:
    shown = shortlist(result.bounds, limit)
    marked = [bound.status != "optimal" or bound.extrapolated for bound in shown]
    parts = [_table([cells(bound) for bound in shown], TEXT_COLUMNS, marked)]
    if len(shown) < len(result.bounds):
        listed = f"Only {len(shown):,} are listed, and those that need attention were chosen first."
        parts.append(f"<p>{tally(result.bounds)} {listed} {remedy}</p>")
    terms = (f"<li><strong>{term}</strong>: {meaning}</li>" for term, meaning in explanations(result))
    return "\n".join([*parts, '<ul class="small">', *terms, "</ul>"])


def _checks(result: ResultRecord) -> str:
    checked = [residuals for bound in result.bounds for residuals in bound.residuals if residuals is not None]
    if not checked:
        return ""
    names = [field.name for field in dataclasses.fields(checked[0])]
    worst = ", ".join(f"{name} {max(getattr(one, name) or 0 for one in checked):.1e}" for name in names)
    return f'<p class="small">Largest relative residuals of the {len(checked):,} checked states: {worst}.</p>'


def _material(name: str, summary: Mapping[str, Any], unit: str) -> str:
    headings = {
        "slopes": f"slope ({unit})",
        "intercepts": f"intercept ({unit})",
        "half_widths": f"half-width ({unit})",
        "sizes": "points fitted",
    }
    lines = [
        {"line": str(number)} | {heading: f"{value:.6g}" for heading, value in zip(headings.values(), row, strict=True)}
        for number, row in enumerate(zip(*(summary[key] for key in headings), strict=True), start=1)
    ]
    facts = f"τ = {summary['tau']:.6g}, so that the band holds {summary['required']:,}"
    if "tested" in summary:
        low, high = summary["tested"]
        facts += f" of {summary['calibration_samples']:,} calibration {summary['sample']}s"
        facts += f". Tested strains: {low:.4g} to {high:.4g}"
    notes = "".join(f"<li>{_text(note)}</li>" for note in summary.get("notes", ()))
    brief = "".join(f"<li>{_text(line)}</li>" for line in summary.get("overview", ()))
    details = f"<details><summary>What was read from each specimen</summary><ul>{notes}</ul></details>"
    read = f'<div class="small"><ul>{brief}</ul>{details}</div>' if notes else ""
    return f"<h3>{_text(name)}</h3><p>{_text(facts)}.</p>{_table(lines, ())}{read}\n"


def _provenance(result: ResultRecord) -> str:
    chosen = {key: value for key, value in {**result.guarantee, **result.settings}.items() if value is not None}
    command = chosen.pop("command", None)
    chosen.pop("statement", None)
    files = [{"input file": name, "SHA-256": digest} for name, digest in result.inputs.items()]
    return "\n".join(
        [
            f"<pre>{_text(command)}</pre>" if command else "",
            f"<p><strong>Settings.</strong> {_text(', '.join(f'{k} = {v}' for k, v in chosen.items()))}.</p>",
            f"<p><strong>Versions.</strong> {_text(', '.join(f'{k} {v}' for k, v in result.versions.items()))}.</p>",
            f'<div class="small">{_table(files, ("input file", "SHA-256"))}</div>',
        ]
    )
