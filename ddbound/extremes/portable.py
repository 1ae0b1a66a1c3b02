"""A user's function in a form that reaches other processes, even if it is a lambda or lives in a notebook."""

from __future__ import annotations

import contextlib
import inspect
import pickle
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ddbound.errors import InputError
from ddbound.formulations.block import name_of
from ddbound.formulations.encodings import Encoding

REMEDY = "Use jobs=1, or keep open files, locks and solver models out of what it refers to"
_REGISTRY = threading.Lock()  # cloudpickle has one list of modules to send by value, and the jobs are fed by threads


@dataclass(frozen=True, eq=False)
class Portable:
    function: Encoding

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        # By value first, since the other process may be unable to import the module, or find a newer one.
        pickles = []
        with _REGISTRY:
            module = inspect.getmodule(getattr(self.function, "func", self.function))
            if module is not None and module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                with contextlib.suppress(Exception):
                    cloudpickle.register_pickle_by_value(module)
                    try:
                        pickles.append(cloudpickle.dumps(self.function))
                    finally:
                        cloudpickle.unregister_pickle_by_value(module)
            try:
                pickles.append(cloudpickle.dumps(self.function))
            except Exception as error:
                if not pickles:
                    raise _cannot_travel(name_of(self.function), error) from error
        return _unpickled, (name_of(self.function), pickles)


def _unpickled(name: str, pickles: Sequence[bytes]) -> Portable:
    for payload in pickles[:-1]:
        with contextlib.suppress(Exception):
            return Portable(pickle.loads(payload))
    try:
        return Portable(pickle.loads(pickles[-1]))
    except Exception as error:
        raise _cannot_travel(name, error) from error


def _cannot_travel(name: str, error: Exception) -> InputError:
    return InputError(f"the encoding {name} cannot be sent to another process ({error}). {REMEDY}.")
