"""Settings that act on a whole process, and so are only for wordalign's own.

benchmarks/tricks measures them. The figures are for europarl-es.
"""

import atexit
import ctypes
import gc
import os
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # From glibc's malloc.h.


def collect_rarely() -> None:
    """Numba and a corpus make millions of small objects and few cycles, which are not worth a
    walk as they load or at the end. Without this, `wordalign align` takes 12% longer."""
    gc.set_threshold(600_000, 50, 100)
    atexit.register(gc.freeze)


def collect_briefly() -> None:
    """Once a service has loaded. A full collection would walk all that while requests wait.
    Without this, `/align` under load answers 15% fewer requests."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000, 20, 20)


def use_one_arena() -> None:
    """Lets all threads use the memory that one frees. Without this, the peak memory of
    `wordalign align` is 21% higher."""
    _set_malloc_option(_M_ARENA_MAX, 1)


def use_one_blas_thread() -> None:
    """Before NumPy is imported. OpenBLAS's idle threads spin, and the matrices that an encoder
    multiplies with NumPy are too small to gain from them. It is measured with the next."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def configure_for_a_corpus() -> None:
    """These and `use_one_blas_thread` each buy under a tenth, and stay as a group. Without them,
    `wordalign align` takes 6% longer."""
    # A thread that finishes a kernel should not wait long for one that is reading text.
    sys.setswitchinterval(0.0005)
    # A batch's arrays are kept for the next one, which saves faulting their pages in again.
    _set_malloc_option(_M_MMAP_THRESHOLD, 32 << 20)
    _set_malloc_option(_M_TRIM_THRESHOLD, 128 << 20)


def switch_threads_often() -> None:
    """The event loop gives up the GIL in each kernel, and waits this long to get it back.
    Without this, `/align` takes 6% longer while batches are being aligned."""
    sys.setswitchinterval(0.0002)


def _set_malloc_option(option: int, value: int) -> None:
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(option, value)
