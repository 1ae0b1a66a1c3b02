"""What the report says about each material."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from ddbound.material import Band
from ddbound.material.specimen_record import PROPERTIES, STRESSES
from ddbound.material.words import counted
from ddbound.plot.band_ends import ends_of
from ddbound.records.record import ResultRecord
from ddbound.report import markup
from ddbound.report.listing import Entry, derived, heading, listing


def materials_table(result: ResultRecord) -> str:
    """All materials side by side."""
    rows = [_row(name, band, result.units.get("stress")) for name, band in result.bands.items()]
    if result.model and result.has_mesh:
        rows = [{**row, "Poisson's ratio": result.model.poisson(row["material"])} for row in rows]
    note = "The strains are those that the tests or the points of the law cover, with any mirror image."
    note += " The stresses are those of the law at these strains."
    declared = result.model.materials if result.model and result.materials else ()
    if unused := [name for name in declared if name not in result.materials]:
        note += f" No {'element' if result.has_mesh else 'member'} uses {', '.join(unused)}."
    return listing("Materials", rows, note, list(rows[0]) if rows else ())


def _row(name: str, band: Band, unit: str | None) -> Entry:
    ends = ends_of(band)
    low, high = (derived(end) if math.isfinite(end) else "no end" for end in ends)
    least, greatest = (derived(float(band.law(end))) if math.isfinite(end) else None for end in ends)
    beyond = "continued" if band.extrapolate else "cut off"
    return {
        "material": name,
        "source": _source(band),
        "mirrored": band.mirror,
        "from strain": low,
        "to strain": high,
        heading("from stress", unit): least,
        heading("to stress", unit): greatest,
        "beyond": beyond if any(map(math.isfinite, ends)) else None,
        "first peak at": derived(min(band.peaks, key=abs)) if band.peaks else None,
        heading("steepest slope", unit): derived(band.slopes.max()),
    }


def _source(band: Band) -> str:
    if not band.measured:
        return "given law"
    summary = band.summary()
    return counted(summary["samples"], summary["sample"]) if summary["sample"] else "tests"


def material_html(result: ResultRecord, name: str) -> str:
    summary = result.materials[name]
    lines = markup.table(_line_rows(summary, result.units.get("stress", "")))
    details = (
        markup.bullets(summary.get("overview", ()))
        + markup.folded("The lines of the law", lines)
        + markup.folded("What was read from each specimen", markup.bullets(summary.get("notes", ())))
    )
    band = result.bands.get(name)
    facts = " ".join([_description(result, name), *(() if band is None else (*_extent(band), *_peaks(band)))])
    if band is not None and not band.measured and not band.endless:
        points = markup.table(_point_rows(band, result.units.get("stress")))
        details = markup.folded("The points of the law", points) + details
    specimens = "" if band is None else _specimens_table(name, band, result.units.get("stress"))
    return f'<h3>{markup.text(name)}</h3><p>{markup.text(facts)}</p>{specimens}<div class="small">{details}</div>\n'


def _specimens_table(name: str, band: Band, unit: str | None) -> str:
    rows = []
    for record in band.specimens:
        values = {
            heading(words, unit if key in STRESSES else None): getattr(record, key) for key, words in PROPERTIES.items()
        }
        cells = {words: value and float(f"{value:.4g}") for words, value in values.items()}
        rows.append({"specimen": record.name, **cells, "remark": record.remark or None})
    note = "The proof stress is at 0.2 % of plastic strain. An odd value lies far from those of the other specimens."
    return listing(f"Specimens of {name}", rows, note, list(rows[0]) if rows else ())


def _description(result: ResultRecord, name: str) -> str:
    """A result of an earlier release has no description, but its band gives one."""
    summary = result.bands[name].summary() if name in result.bands else result.materials[name]
    return str(summary.get("description", ""))


def _extent(band: Band) -> Iterator[str]:
    """Where the band ends, whether it is mirrored, and what lies beyond. A mirror image is no test."""
    low, high = ends_of(band)
    ends = " and at ".join(f"{end:.4g}" for end in (low, high) if math.isfinite(end))
    if band.measured:
        yield f"The tests cover strains from {band.strain.min() + 0.0:.4g} to {band.strain.max() + 0.0:.4g}."
    elif not ends:
        yield "The law has no end: it is taken to hold at every strain."
        return
    else:
        yield f"The law ends at a strain of {ends}."
        if math.isinf(low) or math.isinf(high):
            yield "On the other side it stays slack at every strain."
    if not band.mirror:
        yield "It is not mirrored." if not band.measured else "They are not mirrored."
    elif band.measured:
        yield "Their mirror image is assumed for strains of the other sign."
    else:
        yield "It is mirrored: the points that were given also stand for strains of the other sign."
    if low >= 0 or high <= 0:
        yield f"Nothing is known of {'negative' if low >= 0 else 'positive'} strains."
    beyond = "only continues its outermost lines" if band.extrapolate else "is cut off, and no state may lie there"
    yield f"Beyond these strains the band {beyond}."


def _peaks(band: Band) -> Iterator[str]:
    for side in ([peak for peak in band.peaks if peak > 0], [peak for peak in band.peaks if peak < 0]):
        if side:
            first, last = (f"{peak:.4g}" for peak in (min(side, key=abs), max(side, key=abs)))
            strains = f"a strain of {first}" if first == last else f"strains from {first} to {last}"
            yield f"{counted(len(side), 'specimen')} peaked or ended at {strains}."


def _point_rows(band: Band, unit: str | None) -> list[dict[str, str]]:
    curves = {"stress": band.law, "lower edge": band.lower, "upper edge": band.upper}
    return [
        {"strain": f"{strain + 0.0:.10g}"}
        | {heading(name, unit): f"{float(curve(strain)) + 0.0:.7g}" for name, curve in curves.items()}
        for strain in band.strain
    ]


def _line_rows(summary: Mapping[str, Any], unit: str) -> list[dict[str, str]]:
    headings = {
        "slopes": f"slope ({unit})",
        "intercepts": f"intercept ({unit})",
        "half_widths": f"half-width ({unit})",
    }
    if summary.get("measured", True):
        headings["sizes"] = "rows fitted"
    return [
        {"line": str(index + 1)} | {heading: f"{summary[key][index]:.6g}" for key, heading in headings.items()}
        for index in range(len(summary["slopes"]))
    ]
