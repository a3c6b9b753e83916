"""Write api.md from the docstrings."""

import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import ccgarch_py as cc

PAGE = Path(__file__).with_name("api.md")
SECTIONS = {
    "models": "Models",
    "parts": "Models",
    "fits": "Models",
    "spillovers": "Spillover tests",
    "diagnostics": "Diagnostics",
    "inference": "Comparing and replicating",
    "descriptive": "Descriptive statistics",
    "data": "Data",
    "datasets": "Data",
    "reading": "Data",
    "plotting": "Plots",
}


def signature(name: str, function: object) -> str:
    """Show a call without its annotations."""
    given = inspect.signature(function).parameters.values()
    plain = [x.replace(annotation=x.empty) for x in given if x.name != "self"]
    return re.sub(r"<function (\w+) at \w+>", r"\1", f"{name}{inspect.Signature(plain)}")


def as_markdown(thing: object) -> str:
    """Turn a NumPy-style docstring into text and a list, leaving out its examples."""
    text, *sections = re.split(r"\n\n(\w+)\n-+\n", inspect.getdoc(thing) or "")
    items = []
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        for entry in re.split(r"\n(?=\S)", body) if title != "Examples" else ():
            head, _, words = entry.partition("\n")
            name, _, kind = head.partition(" : ")
            label = (
                f"Returns {head}" if title == "Returns" else f"`{name}`" + f" ({kind})" * bool(kind)
            )
            items.append(f"- {label}{': ' * bool(words)}{' '.join(words.split())}")
    return "\n\n".join(filter(None, [text, "\n".join(items)])).replace("``", "`")


def entry(name: str, thing: object) -> Iterator[str]:
    """Describe a function, or a class with the members that no listed base has."""
    yield f"### `{name}`"
    if not inspect.isclass(thing):
        yield from (f"`{signature(name, thing)}`", as_markdown(thing))
        return
    yield as_markdown(thing)
    listed = [base for base in thing.__mro__[1:] if base.__name__ in cc.__all__]
    for member, value in inspect.getmembers(thing):
        redefined = member in vars(thing) and value.__doc__
        inherited = not redefined and any(hasattr(base, member) for base in [dict, *listed])
        if member[0] == "_" or inherited:
            continue
        if isinstance(value, property | cached_property):
            yield f"**`.{member}`**: {as_markdown(value)}"
        elif inspect.isfunction(value):
            yield f"**`.{signature(member, value)}`**: {as_markdown(value)}"


def page() -> str:
    """Give the whole reference."""
    public = {name: getattr(cc, name) for name in sorted(cc.__all__, key=str.lower)}
    public |= {f"datasets.{name}": getattr(cc.datasets, name) for name in cc.datasets.__all__}
    parts = [
        "# API reference",
        "Made from the docstrings by `python docs/make_api.py`; `help()` has their examples.\n"
        "See also the [warnings](input.md#warnings) and [`compat`](migrating-from-r.md).",
    ]
    for title in dict.fromkeys(SECTIONS.values()):
        chosen = {
            name: x
            for name, x in public.items()
            if callable(x) and SECTIONS.get(x.__module__.split(".")[1]) == title
        }
        links = (f"[`{name}`](#{name.lower().replace('.', '')})" for name in chosen)
        parts += [f"## {title}", ", ".join(links)]
        parts += [part for name, thing in chosen.items() for part in entry(name, thing)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
