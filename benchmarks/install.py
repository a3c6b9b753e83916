"""Time an install from source, dependencies apart. Further arguments go to pip."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import children_time, describe_machine

if __name__ == "__main__":
    describe_machine()
    with tempfile.TemporaryDirectory() as folder:
        install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target"]
        start, before = time.perf_counter(), children_time()
        subprocess.run([*install, folder, Path(__file__).parents[1], *sys.argv[1:]], check=True)
        seconds, busy = time.perf_counter() - start, children_time() - before
        cores = sorted(x.name.partition(".")[0] for x in Path(folder).glob("*/_core/*.so"))
    print(f"{', '.join(cores)}: {seconds:.0f} s, and {busy:.0f} s of CPU time")
