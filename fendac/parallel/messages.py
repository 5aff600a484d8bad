"""What passes between ranks, as bytes."""

import pickle
from functools import cache
from io import BytesIO
from typing import Any

from fendac.cards.record import Origins
from fendac.errors import SolutionError


def packed(value: Any) -> bytes:
    """Functions travel too. The cards behind a record do not, since they hold the whole deck."""
    file = BytesIO()
    _pickler()(file, protocol=5).dump(value)
    return file.getvalue()


@cache
def _pickler() -> type:
    from cloudpickle import Pickler

    class WithoutCards(Pickler):
        def reducer_override(self, value: Any) -> Any:
            return (Origins, ()) if isinstance(value, Origins) else super().reducer_override(value)

    return WithoutCards


def packed_outcome(answer: Any, error: BaseException | None, rank: int) -> bytes:
    """Not every exception can be rebuilt from its pickle."""
    try:
        message = packed((answer, error))
        pickle.loads(packed(error))
    except Exception as fault:
        return packed((None, SolutionError(f"rank {rank} has failed: {error or fault!r}")))
    return message
