"""From stress-strain samples to a band that holds new samples with a stated probability."""

from ddbound.material.band import Band
from ddbound.material.calibration import Calibration, calibrate, calibrate_materials
from ddbound.material.options import Material, material_from_table
from ddbound.material.sets.paper_form import PaperForm
from ddbound.material.statistics.guarantee import Guarantee
from ddbound.material.statistics.plan import highest_reliability, samples_needed

__all__ = [
    "Band",
    "Calibration",
    "Guarantee",
    "Material",
    "PaperForm",
    "calibrate",
    "calibrate_materials",
    "highest_reliability",
    "material_from_table",
    "samples_needed",
]
