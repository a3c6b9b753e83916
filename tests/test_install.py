"""The version is stated consistently, and the cores that load belong together."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from support.pages import ROOT

import ccgarch_py as cc
from ccgarch_py._core import loader

# Answers for the baseline core as an editable install does, with one build in a process.
HOOK = """
import importlib.util, subprocess, sys
class Hook:
    built = False
    def find_spec(self, name, *_):
        if name == "ccgarch_py._core.baseline":
            if not self.built:
                self.built = True
                subprocess.run([sys.executable, "-c", {build!r}], check=True)
            return importlib.util.spec_from_file_location(name, {core!r})
sys.meta_path.insert(0, Hook())
"""
BASELINE = Path(loader.select("baseline").__file__)


def test_the_citation_has_the_version_of_the_package():
    citation = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert re.findall(r"^version: (.*)", citation, re.M) == [cc.__version__]


def printed_when_editable(script, core, build="pass"):
    command = [sys.executable, "-c", HOOK.format(core=str(core), build=build) + script]
    return subprocess.check_output(command, text=True).splitlines()


def test_no_core_comes_from_another_install(tmp_path, monkeypatch):
    monkeypatch.delenv("CCGARCH_SIMD", raising=False)
    other = tmp_path / "ccgarch_py" / "_core"
    other.mkdir(parents=True)
    for name in "baseline", "avx2", "avx512":
        (other / BASELINE.name.replace("baseline", name)).touch()
    own = shutil.copy(BASELINE, tmp_path)
    script = f"""
sys.path.append({str(tmp_path)!r})
from ccgarch_py._core import loader
print(*loader.available(), loader.active.__file__, sep="\\n")
"""
    assert printed_when_editable(script, own) == ["baseline", str(own)]


def test_no_import_after_a_failed_rebuild_gets_the_old_core():
    script = """
for _ in range(2):
    try:
        import ccgarch_py
    except ImportError as error:
        print("could not rebuild" in str(error))
"""
    assert printed_when_editable(script, BASELINE, build="raise SystemExit(1)") == ["True", "True"]
