"""Studies on any executor."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, Protocol, TypeVar, overload

from ._native import Outcome, Shard, Study

Label = TypeVar("Label", bound=Hashable)


class Executor(Protocol):
    """What a `concurrent.futures` executor and a Dask client have in common."""

    @property
    def submit(self) -> Callable[..., Any]: ...


def run_shard(study: Study, index: int, count: int) -> Shard:
    return study.run_shard(index, count)


@overload
def sweep(studies: Study, executor: Executor, *, shards: int = 1) -> Outcome: ...
@overload
def sweep(  # type: ignore[overload-overlap]
    studies: Mapping[Label, Study], executor: Executor, *, shards: int = 1
) -> dict[Label, Outcome]: ...
@overload
def sweep(studies: Iterable[Study], executor: Executor, *, shards: int = 1) -> list[Outcome]: ...
def sweep(
    studies: Study | Mapping[Label, Study] | Iterable[Study], executor: Executor, *, shards: int = 1
) -> Outcome | dict[Label, Outcome] | list[Outcome]:
    """Runs studies on a `concurrent.futures` executor or a Dask client, each cut into `shards` tasks.

    One Study gives its Outcome, a mapping gives a dict with the same keys, and any other collection a list.
    Each outcome equals that of `Study.run`, byte for byte where the workers have the same vector back end.

    An error in a task is raised here, and Ctrl-C stops the waiting; either cancels the tasks that have not
    begun. Whether a lost worker's tasks run again is up to the executor: Dask runs them again.
    """
    if isinstance(studies, Study):
        return _run([studies], executor, shards)[0]
    if isinstance(studies, Mapping):
        return dict(zip(studies, _run(list(studies.values()), executor, shards), strict=True))
    return _run(list(studies), executor, shards)


def _run(studies: list[Study], executor: Executor, shards: int) -> list[Outcome]:
    shards = operator.index(shards)
    if shards < 1:
        raise ValueError(f"shards is {shards}, but must be at least 1")
    for study in studies:
        if not isinstance(study, Study):
            raise TypeError(f"a sweep runs Study objects, not {type(study).__name__}")
    futures = []
    try:
        for study in studies:
            for index in range(shards):
                futures.append(executor.submit(run_shard, study, index, shards))
        done = [future.result() for future in futures]
    except BaseException:
        for future in futures:
            future.cancel()
        raise
    return [Outcome.merge(done[first : first + shards]) for first in range(0, len(done), shards)]
