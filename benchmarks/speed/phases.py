"""Where `wordalign align` spends its time, on one thread and on two.

Run as a module, it is that command with clocks around some of its functions. Each phase is the main
thread's time, less that of the phases inside it.
"""

import json
import subprocess
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, median
from typing import Any

from benchmarks.tables import table

_CORES = 16
_REST, _KERNELS, _PROCESSOR = "start-up and exit", "in kernels", "on a processor"


def report(corpus: Path, scratch: Path, rounds: int) -> None:
    def run(threads: int) -> dict[str, float]:
        options = "--threads", str(threads), "-o", str(scratch / f"links.{threading.get_ident()}")
        command = [sys.executable, "-m", __name__, "align", str(corpus), *options]
        began = time.perf_counter()
        seconds = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))
        whole = time.perf_counter() - began
        others = {name: seconds.pop(name) for name in (_KERNELS, _PROCESSOR)}
        return {_REST: whole - sum(seconds.values()), **seconds, "all": whole, **others}

    def side_by_side() -> dict[str, float]:
        with ThreadPoolExecutor(2) as pool:
            return {"all": mean(each["all"] for each in pool.map(run, (1, 1)))}

    runs = [(run(1), run(2), side_by_side()) for _ in range(rounds)]
    one, two, both = (
        {phase: median(run[phase] for run in own) for phase in own[0]}
        for own in zip(*runs, strict=True)
    )
    phases = (phase for phase in one if phase not in (_KERNELS, _PROCESSOR))
    rows = ([phase, f"{one[phase]:.2f}", f"{two[phase]:.2f}"] for phase in phases)
    table("Seconds", ["", "one thread", "two threads"], rows)
    most = 2 * one["all"] / both["all"]
    print(f"\nTwo runs at once, which share nothing, do {most:.2f} times the work of one.")
    busy = median(run[_PROCESSOR] / run["all"] for _, run, _ in runs)
    print(f"Two threads keep {busy:.2f} cores busy.")
    shares = {
        "by Amdahl's law, from the two times": 2 * two["all"] / one["all"] - 1,
        "all that is outside kernels": 1 - one[_KERNELS] / one["all"],
    }
    rows = (
        [name, f"{share:.0%}", f"{one['all'] * (share + (1 - share) / _CORES):.1f} s"]
        for name, share in shares.items()
    )
    table("The serial share", ["", "share", f"estimate for {_CORES} cores"], rows)


class _Clocks:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = defaultdict(float)
        self._inner = 0.0

    def phase(self, name: str, owner: Any, attribute: str) -> None:
        function = getattr(owner, attribute)

        def timed(*arguments: Any, **options: Any) -> Any:
            if threading.current_thread() is not threading.main_thread():
                return function(*arguments, **options)
            outer, self._inner, began = self._inner, 0.0, time.perf_counter()
            try:
                return function(*arguments, **options)
            finally:
                spent = time.perf_counter() - began
                self.seconds[name] += spent - self._inner
                self._inner = outer + spent

        self.seconds[name] = 0.0
        setattr(owner, attribute, timed)

    def kernel(self, compiled: Callable[..., Any]) -> Any:
        """The first call is left out, since it loads the kernel."""
        is_loaded = False

        def timed(*arguments: Any) -> Any:
            nonlocal is_loaded
            began, result = time.perf_counter(), compiled(*arguments)
            self.seconds[_KERNELS] += is_loaded * (time.perf_counter() - began)
            is_loaded = True
            return result

        return timed


def _run_with_clocks() -> None:
    from app.process import runtime

    runtime.use_one_blas_thread()
    runtime.collect_rarely()
    from wordalign import kernels

    clocks, compile_ = _Clocks(), kernels.kernel
    kernels.kernel = lambda function: clocks.kernel(compile_(function))

    import wordalign
    from app.cli import main
    from trainer import training
    from trainer.corpus import census
    from trainer.counts import Totals
    from trainer.estimators.hmm import HmmEstimator
    from trainer.running.counting import Counting

    clocks.phase("reading and numbering", training, "encode")
    clocks.phase("ranking words", census.Census, "finish")
    clocks.phase("describing words", HmmEstimator, "start")
    clocks.phase("E-steps", Counting, "add_up")
    clocks.phase("merging counts", Totals, "__add__")
    clocks.phase("M-steps", HmmEstimator, "maximize")
    clocks.phase("M-steps", HmmEstimator, "prune")
    clocks.phase("the last alignment, and writing", wordalign, "write_alignments")
    try:
        main()
    finally:
        print(json.dumps(clocks.seconds | {_PROCESSOR: time.process_time()}))


if __name__ == "__main__":
    _run_with_clocks()
