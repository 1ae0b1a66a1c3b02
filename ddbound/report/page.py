"""A result as HTML: a table for notebooks, and a report that needs no other file."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ddbound.material.words import counted
from ddbound.records.record import ResultRecord
from ddbound.records.wording import INCOMPLETE, explanations, scope, verdict_explanations, verdict_sentence
from ddbound.report import markup
from ddbound.report.body_tables import KINDS, body_html
from ddbound.report.csv_tables import csv_files
from ddbound.report.load_tables import loads_html
from ddbound.report.markup import text
from ddbound.report.materials import material_html, materials_table
from ddbound.report.rows import TEXT_COLUMNS, cells, envelope_cells, needs_attention, shortlist, tally, verdict_cells
from ddbound.report.structure_tables import structure_html
from ddbound.structure import Model, element_type

if TYPE_CHECKING:
    from ddbound.report.gallery import Picture

REPORT_ROWS = 2000  # a browser lays these out at once; the embedded CSV has all
# No script runs and nothing is fetched, whatever a name may hold.
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
NO_FIELDS = (
    "<p>This result holds no states to draw. None was found, or it was read from a file that was saved without them, "
    "as that of a large mesh is by default.</p>"
)
STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 68rem; margin: 2rem auto;
  padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.6rem; margin-bottom: .3rem } h2 { font-size: 1.2rem; margin-top: 2rem } h3 { font-size: 1rem }
.box { border-left: 4px solid #0072B2; background: #F0F7FB; padding: .6rem 1rem; margin: 1rem 0 }
.warning { border-color: #E69F00; background: #FDF6E7 }
.holds { border-color: #009E73; background: #EAF7F2 } .broken { border-color: #A50F15; background: #FCECEA }
.open { border-color: #E69F00; background: #FDF6E7 }
.box ul { margin: .3rem 0; padding-left: 1.2rem }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)); gap: 1.5rem;
  margin: 1rem 0 }
.wide { grid-column: 1 / -1 } summary { cursor: pointer } details { margin: .3rem 0 }
.input summary { font-weight: 600 } .input details { margin: .8rem 0 } .input p.small { margin: .3rem 0 }
.input table { font-size: .85em } .input th, .input td { padding: .15rem .4rem }
.input th { white-space: normal; overflow-wrap: normal; vertical-align: bottom }
figure { margin: 0; break-inside: avoid } img { width: 100%; max-height: 36rem; object-fit: contain }
figcaption, .small { font-size: .87rem; color: #555 }
.scroll { max-height: 42rem; overflow: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: .92em }
th, td { padding: .15rem .55rem; border-bottom: 1px solid #E4E4E4; text-align: right; white-space: nowrap }
th { position: sticky; top: 0; background: #F0F0F0 }
.text { text-align: left } .attention { background: #FDF6E7 }
pre { background: #F0F0F0; padding: .6rem 1rem; white-space: pre-wrap }
@media print { .scroll { max-height: none; overflow: visible } body { font-size: 10pt } }
"""


def notebook_html(result: ResultRecord, limit: int) -> str:
    """The classes keep Jupyter from typesetting the text between two dollar signs."""
    body = _verdict(result) + _notices(result) + _limits(result)
    body += _bounds(result, limit, "to_table() gives them all.")
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def report_html(result: ResultRecord, pictures: Sequence[Picture]) -> str:
    def figures(section: str) -> str:
        return _figures(picture for picture in pictures if picture.section == section)

    title = text(report_title(result.model))
    model, body = result.model, result.body if result.has_mesh else None
    structure, loads = "", ""
    if model is not None:
        name, tables = ("Structure", structure_html(model)) if body is None else ("Body", body_html(model, body))
        structure = f'<h2>{name}</h2><div class="input">{tables}</div>'
        loads = f'<h2>Loads</h2><div class="input">{loads_html(model, body)}</div>{figures("loads")}'
    if body is not None and result.bounds:
        structure = f"<h2>Fields</h2>{figures('fields') or NO_FIELDS}\n{structure}"
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{title}</title><style>{STYLE}</style></head>
<body><h1>{title}</h1>
<p>{text(_overview(result))}</p>
{_order(model)}
{_verdict(result)}
{_limits(result)}
{_notices(result)}
<p class="small">{scope(result)}</p>
{figures("structure")}
<h2>Bounds</h2>
{_bounds(result, REPORT_ROWS, "The CSV file has them all.")}
<p class="small">Lower bounds are rounded down and upper bounds up. The reference is the response with each
material's law, the line within its band. Save every digit: {_downloads(result)}.</p>
{figures("bounds")}
{structure}
{loads}
<h2>Materials</h2>
<div class="input">{materials_table(result)}</div>
{"".join(material_html(result, name) for name in result.materials)}
{figures("materials")}
<h2>To repeat this run</h2>
{_provenance(result)}
{_checks(result)}
</body></html>
"""


def report_title(model: Model | None) -> str:
    """The model's title; or else the name of its file, or of its folder if the file is only called "model"."""
    if model is None:
        return "Bounds on structural response"
    if model.title:
        return model.title
    source = model.source or Path()
    if source.is_file():
        source = source.resolve()
    name = source.parent.name if source.stem.lower() == "model" else source.stem
    return f"Bounds for {name}" if name else f"Bounds for a {_described(model)}"


def _described(model: Model) -> str:
    """Such as "planar truss of 29 members"."""
    if model.mesh is not None:
        return f"{KINDS[model.mesh.kind]} of {counted(len(model.mesh.grid.element_ids), 'element')}"
    space = "planar" if model.dimension == 2 else "space"
    kind = "frame" if any(element_type(member).bends for member in model.members.values()) else "truss"
    return f"{space} {kind} of {counted(len(model.members), 'member')}"


def _overview(result: ResultRecord) -> str:
    model, size = result.model, ""
    if model is not None:
        nodes = model.nodes if model.mesh is None else model.mesh.grid.points
        size = f"A {_described(model)} and {counted(len(nodes), 'node')}. "
    return f"{size}Units: {', '.join(result.units.values())}. {tally(result.bounds)}"


def _order(model: Model | None) -> str:
    if model is None:
        return ""
    if model.second_order:
        return "<p>The analysis is in <strong>second order</strong>: equilibrium holds on the displaced structure.</p>"
    whole = "structure" if model.mesh is None else "body"
    return f"<p>The analysis is in <strong>first order</strong>: equilibrium holds on the undisplaced {whole}.</p>"


def _notices(result: ResultRecord) -> str:
    parts = [] if result.complete else [f'<p class="box warning"><strong>{INCOMPLETE}</strong></p>']
    if statement := result.guarantee.get("statement"):
        parts.append(f'<p class="box"><strong>Guarantee.</strong> {text(statement)}</p>')
    if result.warnings:
        parts.append(f'<div class="box warning"><strong>Warnings</strong>{markup.bullets(result.warnings)}</div>')
    return "\n".join(parts)


def _figures(pictures: Iterable[Picture]) -> str:
    figures = []
    for picture in pictures:
        opening = '<figure class="wide">' if picture.wide else "<figure>"
        image = f'<img src="{markup.data_url("image/png", picture.png)}" alt="{text(picture.caption)}">'
        figures.append(f"{opening}{image}<figcaption>{text(picture.caption)}</figcaption></figure>\n")
    return f'<div class="figures">{"".join(figures)}</div>' if figures else ""


def _verdict(result: ResultRecord) -> str:
    if not result.verdicts:
        return ""
    return f'<p class="box {text(result.verdict)}"><strong>Verdict.</strong> {verdict_sentence(result)}</p>'


def _limits(result: ResultRecord) -> str:
    if not result.verdicts:
        return ""
    marks = ["" if verdict.status == "holds" else text(verdict.status) for verdict in result.verdicts]
    table = markup.table([verdict_cells(verdict) for verdict in result.verdicts], TEXT_COLUMNS, marks)
    return table + _terms(verdict_explanations(result))


def _bounds(result: ResultRecord, limit: int, remedy: str) -> str:
    """With combinations, their envelope stands first, and a click opens the rest."""
    shown = shortlist(result.bounds, limit)
    marks = ["attention" if needs_attention(bound) else "" for bound in shown]
    html = markup.table([cells(bound, result.has_mesh) for bound in shown], TEXT_COLUMNS, marks)
    if len(shown) < len(result.bounds):
        listed = f"Only {len(shown):,} are listed, and those that need attention were chosen first."
        html += f"<p>{tally(result.bounds)} {listed} {remedy}</p>"
    if result.envelope:
        html = _envelope(result, limit, remedy) + markup.folded("The bounds in each combination", html)
    return html + _terms(explanations(result))


def _envelope(result: ResultRecord, limit: int, remedy: str) -> str:
    doubtful = {(bound.quantity, bound.load_factor) for bound in result.bounds if needs_attention(bound)}
    shown = result.envelope[:limit]
    marks = ["attention" if (row.quantity, row.load_factor) in doubtful else "" for row in shown]
    cut = (
        f" Only the first {limit:,} of {len(result.envelope):,} are listed. {remedy}"
        if shown != result.envelope
        else ""
    )
    lead = f"<p>The envelope of all combinations, with the one that gives each end.{cut}</p>"
    return lead + markup.table([envelope_cells(row) for row in shown], TEXT_COLUMNS, marks)


def _terms(terms: Iterable[tuple[str, str]]) -> str:
    items = "".join(f"<li><strong>{text(term)}</strong>: {text(meaning)}</li>\n" for term, meaning in terms)
    return f'<ul class="small">{items}</ul>'


def _downloads(result: ResultRecord) -> str:
    return ", ".join(markup.download(name, csv) for name, csv in csv_files(result).items())


def _checks(result: ResultRecord) -> str:
    checked = [residuals for bound in result.bounds for residuals in bound.residuals if residuals is not None]
    if not checked:
        return ""
    names = [field.name for field in dataclasses.fields(checked[0])]
    worst = ", ".join(f"{name} {max(getattr(one, name) or 0 for one in checked):.1e}" for name in names)
    return f'<p class="small">Largest relative residuals of the {len(checked):,} checked states: {worst}.</p>'


def _provenance(result: ResultRecord) -> str:
    settings = {key: value for key, value in {**result.guarantee, **result.settings}.items() if value is not None}
    command = settings.pop("command", None)
    settings.pop("statement", None)
    chosen = ", ".join(f"{key} = {value}" for key, value in settings.items())
    versions = ", ".join(f"{package} {version}" for package, version in result.versions.items())
    files = [{"input file": name, "SHA-256": digest} for name, digest in result.inputs.items()]
    hashes = markup.table(files, left=("input file", "SHA-256"))
    return "\n".join(
        [
            f"<pre>{text(command)}</pre>" if command else "",
            f'<div class="small"><p><strong>Settings.</strong> {text(chosen)}.</p>',
            f"<p><strong>Versions.</strong> {text(versions)}.</p>",
            markup.folded(f"Checksums of {counted(len(files), 'input file')}", hashes),
            "</div>",
        ]
    )
