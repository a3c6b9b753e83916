"""One long-lived R process that answers ccgarch's calls."""

import json
import re
import subprocess
from pathlib import Path

import numpy as np

from support.recorded import Call, decode

SERVER = Path(__file__).parents[1] / "reference" / "serve.R"


class RefusedByR(Exception):
    pass


def r_literal(value):
    if isinstance(value, str):
        return json.dumps(value)
    array = np.asarray(value, dtype=float)
    # R reads hexadecimal exactly.
    text = f"c({','.join(x.hex().replace('inf', 'Inf') for x in array.ravel('F').tolist())})"
    return f"matrix({text},{len(array)})" if array.ndim == 2 else text


class LiveR:
    def __init__(self):
        self.process = subprocess.Popen(
            ["Rscript", SERVER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )

    def evaluate(self, expression):
        print(expression, file=self.process.stdin, flush=True)
        line = re.sub(r'"(NaN|NA)"', "NaN", self.process.stdout.readline())
        answer = json.loads(line)
        if "error" in answer:
            raise RefusedByR(answer["error"])
        return decode(answer["value"])

    def call(self, name, seed=None, **args):
        listed = ",".join(f"{key.replace('_', '.')}={r_literal(x)}" for key, x in args.items())
        seeding = "" if seed is None else f"set.seed({seed});"
        return Call(name, args, self.evaluate(f"{seeding}{name}({listed})"), seed)

    def close(self):
        self.process.communicate()
