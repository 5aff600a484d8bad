import numpy as np

from fendac.assembly import pattern as module
from fendac.assembly.assembler import Assembler
from tests.support.builders import block


def test_a_selection_finds_its_entries_in_any_order(monkeypatch):
    monkeypatch.setattr(module, "_ROWS_AT_ONCE", 7)
    model, random = block("brick", (3, 2, 2)), np.random.default_rng(0)
    pattern = Assembler(model, threads=1).pattern
    values, dofs = random.uniform(1, 2, pattern.value_count), random.permutation(pattern.size)[:80]
    selection = pattern.selection(dofs)
    selection.data = values[selection.data]
    assert np.array_equal(selection.toarray(), pattern.matrix(values).toarray()[np.ix_(dofs, dofs)])
