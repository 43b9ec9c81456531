"""Times a Python peer on the product's own data. Reads a JSON job on standard input and prints a JSON answer."""

import json
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest import mock

import numpy as np

Job = dict[str, Any]


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The shortest time, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def fields(job: Job) -> Job:
    """fmm3dpy's direct sum, or its multipole method at `job["eps"]`."""
    import fmm3dpy

    arguments = {
        "zk": complex(job["wavenumber"]),
        "sources": np.array(job["elements"]).T,
        "charges": np.array(job["radiated"]) @ [1, 1j],
        "targets": np.array(job["points"]).T,
        "pgt": 1,
    }
    if job["eps"]:
        seconds, result = timed(lambda: fmm3dpy.hfmm3d(eps=job["eps"], **arguments))
    else:
        seconds, result = timed(lambda: fmm3dpy.h3ddir(**arguments), repeats=5)
    field = 4 * np.pi * result.pottarg
    return {"seconds": seconds, "fields": np.stack([field.real, field.imag], axis=1).tolist()}


def study(job: Job) -> Job:
    """The reference's study on the product's draws. Compiling its codebook is not timed."""
    import model

    scene = model.Scene(job["scene"])
    entries = [model.compile_entry(scene, point) for point in scene.locations()]
    replay = mock.Mock(**{"integers.side_effect": [np.array(numbers) for numbers in job["draws"]]})
    with (
        mock.patch("numpy.random.default_rng", return_value=replay),
        mock.patch("model.compile_entry", side_effect=entries),
    ):
        seconds, summary = timed(lambda: model.study(scene, len(job["draws"]) // 2))
    return {"seconds": seconds, "loss_by_tier_db": summary["loss_by_tier_db"]}


def sum_rates(job: Job) -> Job:
    """Rayleigh channels of `job["shape"]`, and for each number of bits the baseline's mean sum rate and time."""
    import rates

    random, weights = np.random.default_rng(0), np.ones(job["shape"][0])
    draws = [rates.draw(random, *job["shape"]) for _ in range(job["draws"])]

    def mean_rate(bits: int) -> float:
        sums = []
        for cascade, direct in draws:
            gamma, precoder = rates.optimise(cascade, direct, weights, bits)
            sums.append(rates.rates(direct + cascade @ gamma, precoder).sum())
        return float(np.mean(sums))

    return {
        "draws": [[part.ravel().view(float).reshape(-1, 2).tolist() for part in draw] for draw in draws],
        "results": [timed(partial(mean_rate, bits)) for bits in job["bits"]],
    }


if __name__ == "__main__":
    questions = {"fields": fields, "study": study, "rates": sum_rates}
    print(json.dumps(questions[sys.argv[1]](json.load(sys.stdin))))
