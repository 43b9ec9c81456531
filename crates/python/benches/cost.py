"""Times a map and a study from Python and from Rust, in turns, and checks that their answers are the same.

Usage, with a release build of the package installed: python cost.py [ARGUMENTS FOR CARGO]
"""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import scrooge_ris as sr

TURNS = 11


def snr_map(scene: sr.Scene) -> float:
    flat = sr.Configuration(2, np.zeros(scene.element_count))
    return float(scene.radiate(flat).map(z=0.75, resolution=128).snr_db[64, 64])


def study(scene: sr.Scene) -> float:
    return float(sr.Study(scene, realisations=32).run().users()["loss_db"][-1])


def main() -> None:
    scene = sr.Scene.paper()
    command = ["cargo", "bench", "--quiet", "--bench", "cost", *sys.argv[1:], "--", "--serve"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=Path(__file__).parent, stdin=pipe, stdout=pipe, text=True) as rust:
        assert rust.stdin
        assert rust.stdout
        for name, work in [("map", snr_map), ("study", study)]:
            turns = []
            for _ in range(TURNS):
                print(name, file=rust.stdin, flush=True)
                seconds, expected = map(float, rust.stdout.readline().split())
                start = time.perf_counter()
                found = work(scene)
                turns.append((seconds, time.perf_counter() - start))
                if found != expected:
                    sys.exit(f"{name}: Python gives {found} and Rust {expected}; are they the same version?")
            theirs, ours = np.min(turns, axis=0)
            median = np.median([b / a for a, b in turns])
            print(f"{name}: Rust {theirs:.3f} s, Python {ours:.3f} s, {ours / theirs:.2f} times", end=" ")
            print(f"(median of the turns' ratios {median:.2f})")


if __name__ == "__main__":
    main()
