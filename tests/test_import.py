"""The public names are imported on first use, and nothing depends on which came first."""

import ast
import pickle
import subprocess
import sys
from pathlib import Path

import ccgarch_py as cc

EVERY_MODULE = """
import importlib, pkgutil
for module in pkgutil.walk_packages(cc.__path__, "ccgarch_py."):
    if "._core." not in module.name:
        importlib.import_module(module.name)
"""


def printed(script):
    command = [sys.executable, "-c", f"import sys, ccgarch_py as cc\n{script}"]
    return subprocess.check_output(command, text=True).splitlines()


def test_a_name_brings_only_what_it_needs():
    loaded = "print(*(x in sys.modules for x in ('pandas', 'scipy.special', 'ccgarch_py.reading')))"
    fit = "fit = cc.dcc_estimation(dvar=cc.log_returns(cc.datasets.eu_stock_markets()))"
    steps = ["", "cc.log_returns", f"{fit}; fit.out", "fit.pvalues"]
    assert printed("\n".join(f"{step}\n{loaded}" for step in steps)) == [
        "False False False",
        "True False False",
        "True False False",
        "True True False",
    ]


def test_type_checkers_see_the_names_that_run():
    stub = ast.parse(Path(cc.__file__).with_suffix(".pyi").read_text())
    assert sorted(ast.literal_eval(stub.body[-1].value)) == sorted(cc.__all__)


def test_dir_and_help_show_names_not_yet_used():
    listed, *page = printed("print(*dir(cc))\nhelp(cc)")
    assert {*cc.__all__, "__version__"} <= set(listed.split())
    assert any(line.strip().startswith("bekk_estimation(") for line in page)


def test_load_alone_knows_every_class_that_can_be_saved():
    before, after, kinds, subclasses = printed(f"""
cc.load
from ccgarch_py.data.saving.stored import _CLASSES
print(sorted(_CLASSES))
{EVERY_MODULE}
print(sorted(_CLASSES))
print(sorted(sys.modules[cc.load.__module__]._KINDS))
def kinds(cls):
    return {{getattr(cls, "_kind", "")}}.union(*map(kinds, cls.__subclasses__()))
print(sorted(kinds(cc.Fit) - {{""}}))
""")
    assert before == after
    assert kinds == subclasses


def test_a_new_process_reads_a_pickle_and_a_saved_fit(tmp_path):
    fit = cc.dcc_estimation(dvar=cc.log_returns(cc.datasets.eu_stock_markets()))
    fit.save(saved := tmp_path / "fit.ccgarch")
    (pickled := tmp_path / "fit.pickle").write_bytes(pickle.dumps(fit))
    for read in f"cc.load({str(saved)!r})", f"pickle.load(open({str(pickled)!r}, 'rb'))":
        assert printed(f"import pickle\nprint({read}.loglik)") == [str(fit.loglik)]
