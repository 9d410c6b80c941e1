"""One BLAS thread, in every process that is ours.

Calculations already run side by side, and more threads would change the last bits of a long sum.
"""

import os

from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def use_one_blas_thread() -> None:
    threadpool_limits(1)
    os.environ.update(ONE_BLAS_THREAD)  # for libraries that load later
