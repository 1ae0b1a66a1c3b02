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
        + markup.folded("The fitted lines", lines)
        + markup.folded("What was read from each specimen", markup.bullets(summary.get("notes", ())))
    )
    facts = " ".join([_calibration(summary), _tested_strains(result, name)])
    return f'<h3>{markup.text(name)}</h3><p>{markup.text(facts)}</p><div class="small">{details}</div>\n'


def _calibration(summary: Mapping[str, Any]) -> str:
    held, tau = f"{summary['required']:,}", f"τ = {summary['tau']:.6g}"
    if "samples" not in summary:
        return f"The band holds {held} samples ({tau})."
    kind, calibrating = summary["sample"], summary["calibration_samples"]
    return (
        f"The band comes from {summary['samples']:,} {kind}s. "
        f"It holds {held} of the {calibrating:,} that set its width ({tau})."
    )


def _tested_strains(result: ResultRecord, name: str) -> str:
    """The strains that were measured. A mirror image is an assumption, and no test."""
    band = result.bands.get(name)
    if band is None:
        return ""
    tested = f"The tests cover strains from {band.strain.min() + 0.0:.4g} to {band.strain.max() + 0.0:.4g}."
    return f"{tested} Their mirror image is assumed for strains of the other sign." if band.mirror else tested


def _line_rows(summary: Mapping[str, Any], unit: str) -> list[dict[str, str]]:
    headings = {
        "slopes": f"slope ({unit})",
        "intercepts": f"intercept ({unit})",
        "half_widths": f"half-width ({unit})",
        "sizes": "points fitted",
    }
    return [
        {"line": str(index + 1)} | {heading: f"{summary[key][index]:.6g}" for key, heading in headings.items()}
        for index in range(len(summary["slopes"]))
    ]
