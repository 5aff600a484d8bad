"""Time `fendac sweep` on 200 small cases, page included, beside a loop over `fendac.run` in one process."""

import shutil
import sys
import tempfile
from pathlib import Path

from benchmark import AS_INSTALLED
from measuring import Command, heading, measure, row

DECK = Path(__file__).parents[1] / "decks" / "parametric_cantilever.dat"
SWEEP = ["sweep", DECK.name, "-q", "--vary", "depth=80:120:10", "--vary", "length=500:1500:20"]
LOOP = f"""
import fendac, numpy
for depth in numpy.linspace(80, 120, 10):
    for length in numpy.linspace(500, 1500, 20):
        fendac.run({DECK.name!r}, parameters=dict(depth=depth, length=length))
"""

if __name__ == "__main__":
    heading("sweep", "loop", "ratio")
    for trial in range(6):
        with tempfile.TemporaryDirectory() as name:
            shutil.copy(DECK, name)
            commands = (Command([sys.executable, *words], float) for words in (["-m", "fendac", *SWEEP], ["-c", LOOP]))
            sweep, loop = (measure(command, Path(name), 1, **AS_INSTALLED).seconds for command in commands)
        if trial:  # the first fills the cache of compiled modules
            row(f"{sweep:.2f} s", f"{loop:.2f} s", f"{sweep / loop:.2f}")
