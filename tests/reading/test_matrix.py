"""A labelled matrix in the forms that R, pandas and spreadsheets write."""

import pytest

from ccgarch_py.reading.matrix import read_matrix


@pytest.mark.parametrize(
    "text",
    [
        ",a,b\na,1,0.5\nb,0.25,2\n",
        '"a" "b"\n"a" 1 0.5\n"b" 0.25 2\n',
        "Covariances\n;B;c;A;\nc;9;9;9;\nb;2;9;0,25;\n;;;;\na;0,5;9;1;\n",
        "a\tb\tname\r\n1\t0.5\t a \r\n0.25\t2\tb\r\n",
    ],
)
def test_the_entries_are_found_by_name(text, tmp_path):
    (path := tmp_path / "target.csv").write_text(text)
    assert read_matrix(str(path), ["a", "b"]).tolist() == [[1, 0.5], [0.25, 2]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,0.5\n0.5,2\n", "needs a column that names each of a and b"),
        (",a,b\na,1,NA\nb,0.5,2\n", "the entry of a and b is missing"),
        (",a,b\na,1,0.5\nb,x,2\n", "'x' in the entry of b and a is not a number"),
    ],
)
def test_a_fault_is_named(text, message, tmp_path):
    (path := tmp_path / "target.csv").write_text(text)
    with pytest.raises(ValueError, match=f"target.csv: .*{message}"):
        read_matrix(str(path), ["a", "b"])
