"""The kernels of the continuous fit. Importing this module loads Numba."""

from seglsq.compiled import functions_of, kernel, register
from seglsq.continuous import envelope, fans, isotonic, partials, runs, sweep

register(*functions_of(partials), inline=True)
register(*functions_of(envelope, fans, sweep), inline=False)

pool = kernel(isotonic.pool)
summarise, join_all = kernel(runs.summarise), kernel(runs.join_all)
continuous_sweep = kernel(sweep.sweep, partials, envelope, fans)
