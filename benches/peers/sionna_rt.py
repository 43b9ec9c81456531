"""Sionna RT as a peer: answers one question, with a job in JSON on the standard input.

python sionna_rt.py scenes|paths|panel|map
"""

import contextlib
import glob
import json
import os
import resource
import sys
import time
from collections.abc import Callable
from typing import Any

# Dr.Jit looks for LLVM under a name that Debian's packages do not have.
for library in sorted(glob.glob("/usr/lib/*/libLLVM*.so*"))[-1:]:
    os.environ.setdefault("DRJIT_LIBLLVM_PATH", library)

import numpy as np
from sionna import rt

LIGHT_SPEED = 299_792_458.0
Job = dict[str, Any]


def load(job: Job, side: int = 1) -> Any:
    """The scene with upright isotropic antennas; each receiver has `side` by `side`, a quarter wavelength apart."""
    scene = rt.load_scene(job["file"])
    scene.frequency = job["frequency_hz"]
    scene.tx_array = rt.PlanarArray(num_rows=1, num_cols=1, pattern="iso", polarization="V")
    spacing = {"vertical_spacing": 0.25, "horizontal_spacing": 0.25}
    scene.rx_array = rt.PlanarArray(num_rows=side, num_cols=side, pattern="iso", polarization="V", **spacing)
    scene.add(rt.Transmitter("transmitter", position=job["transmitter"]))
    return scene


def timed(work: Callable[[], int]) -> Job:
    """The best CPU time of two runs, after one that compiles the kernels."""
    count, seconds = work(), []
    for _ in range(2):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    return {
        "seconds": min(seconds),
        "count": count,
        "bytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024,
    }


def scenes(_: Job) -> Job:
    return {"version": rt.__version__, "folder": os.path.dirname(os.path.dirname(rt.scene.munich))}


def paths(job: Job) -> list[list[list[float]]]:
    """For each receiver, each path's length, and its amplitude without the phase of that length."""
    scene, solver, found = load(job), rt.PathSolver(), []
    # One at a time: receivers that are traced together lose paths to collisions in one hash table.
    for position in job["receivers"]:
        scene.add(rt.Receiver("receiver", position=position))
        traced = solver(scene, max_depth=job["depth"], samples_per_src=job["rays"], refraction=True)
        valid = traced.valid.numpy().ravel()
        columns = [traced.tau.numpy().astype(float) * LIGHT_SPEED, *(part.numpy() for part in traced.a)]
        found.append(np.column_stack([column.ravel()[valid] for column in columns]).tolist())
        scene.remove("receiver")
    return found


def panel(job: Job) -> Job:
    """Counts the paths to the elements of a panel that faces +x."""
    scene, solver = load(job, job["side"]), rt.PathSolver()
    scene.add(rt.Receiver("panel", position=job["center"]))
    options = {
        "max_depth": job["depth"],
        "samples_per_src": job["rays"],
        "synthetic_array": False,
        "refraction": True,
    }
    return timed(lambda: int(solver(scene, **options).valid.numpy().sum()))


def radio_map(job: Job) -> Job:
    """Counts the cells that get a field."""
    scene, solver, (width, depth) = load(job), rt.RadioMapSolver(), job["size"]
    plane = {"center": [width / 2, depth / 2, job["height"]], "orientation": [0, 0, 0], "size": job["size"]}
    cell = [width / job["cells"][0], depth / job["cells"][1]]
    options = {
        "max_depth": job["depth"],
        "samples_per_tx": job["rays"],
        "cell_size": cell,
        "refraction": True,
    }
    return timed(lambda: int((solver(scene, **plane, **options).path_gain.numpy() > 0).sum()))


if __name__ == "__main__":
    question = {"scenes": scenes, "paths": paths, "panel": panel, "map": radio_map}[sys.argv[1]]
    with contextlib.redirect_stdout(sys.stderr):
        answer = question(json.load(sys.stdin))
    json.dump(answer, sys.stdout)
