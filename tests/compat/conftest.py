import shutil
import subprocess

import pytest
from support.live import LiveR


@pytest.fixture(scope="session")
def r():
    probe = ["Rscript", "-e", "library(ccgarch); library(jsonlite)"]
    if not shutil.which("Rscript") or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip("needs Rscript with the packages ccgarch and jsonlite")
    process = LiveR()
    yield process
    process.close()
