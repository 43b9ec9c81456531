"""Studies on any executor."""

from __future__ import annotations

import inspect
import operator
import queue
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, Protocol, TypeVar, overload

from . import _native
from ._native import Outcome, Shard, Study

Label = TypeVar("Label", bound=Hashable)


class Executor(Protocol):
    """What a `concurrent.futures` executor and a Dask client have in common."""

    @property
    def submit(self) -> Callable[..., Any]: ...


def run_shard(study: Study, index: int, count: int, threads: int | None = None) -> Shard:
    # Set by each task, so that a worker that was restarted or joined late has it too.
    if threads is not None:
        _native.set_threads(threads)
    return study.run_shard(index, count)


@overload
def sweep(studies: Study, executor: Executor, *, shards: int = 1, threads: int | None = None) -> Outcome: ...
@overload
def sweep(  # type: ignore[overload-overlap]
    studies: Mapping[Label, Study], executor: Executor, *, shards: int = 1, threads: int | None = None
) -> dict[Label, Outcome]: ...
@overload
def sweep(
    studies: Iterable[Study], executor: Executor, *, shards: int = 1, threads: int | None = None
) -> list[Outcome]: ...
def sweep(
    studies: Study | Mapping[Label, Study] | Iterable[Study],
    executor: Executor,
    *,
    shards: int = 1,
    threads: int | None = None,
) -> Outcome | dict[Label, Outcome] | list[Outcome]:
    """Runs studies on a `concurrent.futures` executor or a Dask client, each cut into `shards` tasks.

    One Study gives its Outcome, a mapping gives a dict with the same keys, and any other collection a list.
    Each outcome equals that of `Study.run`, byte for byte where the workers have the same vector back end.
    With `threads`, each task calls `set_threads` on its worker first.

    An error in any task is raised here at once, and Ctrl-C stops the waiting; either cancels the tasks that
    have not begun. Whether a lost worker's tasks run again is up to the executor: Dask runs them again.
    """
    if isinstance(studies, Study):
        return _run([studies], executor, shards, threads)[0]
    if isinstance(studies, Mapping):
        return dict(zip(studies, _run(list(studies.values()), executor, shards, threads), strict=True))
    return _run(list(studies), executor, shards, threads)


def _run(studies: list[Study], executor: Executor, shards: int, threads: int | None) -> list[Outcome]:
    shards = operator.index(shards)
    if shards < 1:
        raise ValueError(f"shards is {shards}, but must be at least 1")
    for study in studies:
        if not isinstance(study, Study):
            raise TypeError(f"a sweep runs Study objects, not {type(study).__name__}")
    options, own_threads = _submit_options(executor), _native.threads()
    futures = []
    try:
        for study in studies:
            for index in range(shards):
                futures.append(executor.submit(run_shard, study, index, shards, threads, **options))
        done = _results(futures)
    except BaseException:
        for future in futures:
            future.cancel()
        raise
    finally:
        # An executor of threads runs its tasks in this process.
        if threads is not None:
            _native.set_threads(own_threads)
    return [Outcome.merge(done[first : first + shards]) for first in range(0, len(done), shards)]


def _submit_options(executor: Executor) -> dict[str, bool]:
    """Dask would run equal tasks only once, but repeats of a study with a random allocator differ."""
    try:
        return {"pure": False} if "pure" in inspect.signature(executor.submit).parameters else {}
    except ValueError:  # a built-in function may have no signature
        return {}


def _results(futures: list[Any]) -> list[Shard]:
    """The futures' results in their order, or the error of whichever fails first."""
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    for future in futures:
        if hasattr(future, "add_done_callback"):
            future.add_done_callback(finished.put)
        else:
            finished.put(future)
    for _ in futures:
        finished.get().result()
    return [future.result() for future in futures]
