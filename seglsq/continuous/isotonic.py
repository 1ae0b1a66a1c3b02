"""The best rising function, by pooling adjacent violators. This is only ever run compiled.

SciPy has it too, but importing that takes longer than a whole fit.
"""

from seglsq.samples import Floats, Ints


def pool(y: Floats, weight: Floats, means: Floats, totals: Floats, sizes: Ints) -> int:
    """Fill in the mean, the weight and the size of each run of points that share a value. Returns their number."""
    count = 0
    for i in range(len(y)):
        mean, total, size = y[i], weight[i], 1
        while count > 0 and means[count - 1] > mean:
            count -= 1
            total += totals[count]
            mean += totals[count] / total * (means[count] - mean)
            size += sizes[count]
        means[count], totals[count], sizes[count] = mean, total, size
        count += 1
    return count
