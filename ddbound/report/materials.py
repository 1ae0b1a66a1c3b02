"""What the report says about each material."""

from collections.abc import Mapping
from typing import Any

from ddbound.records.record import ResultRecord
from ddbound.report import markup


def material_html(result: ResultRecord, name: str) -> str:
    summary = result.materials[name]
    lines = markup.table(_line_rows(summary, result.units.get("stress", "")))
    details = (
        markup.bullets(summary.get("overview", ()))
        + markup.folded("The lines of the law", lines)
        + markup.folded("What was read from each specimen", markup.bullets(summary.get("notes", ())))
    )
    facts = " ".join([_description(result, name), _tested_strains(result, name)])
    return f'<h3>{markup.text(name)}</h3><p>{markup.text(facts)}</p><div class="small">{details}</div>\n'


def _description(result: ResultRecord, name: str) -> str:
    """A result of an earlier release has no description, but its band gives one."""
    summary = result.bands[name].summary() if name in result.bands else result.materials[name]
    return str(summary.get("description", ""))


def _tested_strains(result: ResultRecord, name: str) -> str:
    """The strains that were measured. A mirror image is an assumption, and no test."""
    band = result.bands.get(name)
    if band is None or not band.measured:
        return ""
    tested = f"The tests cover strains from {band.strain.min() + 0.0:.4g} to {band.strain.max() + 0.0:.4g}."
    return f"{tested} Their mirror image is assumed for strains of the other sign." if band.mirror else tested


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
