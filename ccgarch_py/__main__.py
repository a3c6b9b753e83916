"""``python -m ccgarch_py`` is the ``ccgarch`` command."""

from __future__ import annotations

from ccgarch_py.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
