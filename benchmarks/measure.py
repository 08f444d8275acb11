"""Times a command and reports its peak memory.

It runs as a small process of its own, because a child's peak starts at its parent's size.
"""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(*command: str | Path) -> Cost:
    arguments = [sys.executable, __file__, *map(str, command)]
    return Cost(*json.loads(subprocess.run(arguments, stdout=subprocess.PIPE, check=True).stdout))


if __name__ == "__main__":
    began = time.perf_counter()
    finished = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    seconds = time.perf_counter() - began
    if finished.returncode:
        sys.exit(finished.stderr.decode(errors="replace")[-2000:])
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(json.dumps([seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6]))
