import pytest

from ccgarch_py.cli import main


def test_fit_prints_estimates_robust_errors_and_spillover_tests(capsys):
    assert main(["fit"]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["DCC-GARCH(1,1)"] in lines
    assert ["A11", "0.068417", "0.016444"] in [line[:3] for line in lines]
    assert ["NT", "34.914", "0.0697"] in lines
    assert ["robust", "NT", "38.663", "0.0296"] in lines


@pytest.mark.parametrize(("model", "loglik"), [("ccc", "-7986.353"), ("eccc", "-7973.677")])
def test_the_model_option(capsys, model, loglik):
    assert main(["fit", "--model", model]) == 0
    assert loglik in capsys.readouterr().out


@pytest.mark.parametrize("arguments", [[], ["fit", "--model", "bekk"]])
def test_a_mistake_gives_a_message_and_a_failing_status(capsys, arguments):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    assert "error" in capsys.readouterr().err
