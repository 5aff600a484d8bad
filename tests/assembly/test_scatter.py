import numpy as np
import pytest

from fendac.assembly import scatter


@pytest.mark.parametrize("has_scipy_loop", [True, False])
@pytest.mark.parametrize("integer", [np.int32, np.int64])
def test_values_at_one_place_add_up_and_may_turn_complex(has_scipy_loop, integer, monkeypatch):
    if not has_scipy_loop:
        monkeypatch.setattr(scatter, "csr_todense", None)
    positions = np.array([[3, 0], [3, 1]], integer)
    total = scatter.added(None, 4, positions, np.array([[1.0, 2.0], [4.0, 8.0]]).T)
    assert total.tolist() == [4, 8, 0, 3]
    assert scatter.added(total, 4, positions, np.full((2, 2), 1j)).tolist() == [4 + 1j, 8 + 1j, 0, 3 + 2j]
