"""Enters a new allocator in the study, and draws it beside a map with a quiet zone.

Usage: python compare.py [FIGURE.png]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

import scrooge_ris as sr


def sum_of_waves(request: sr.Request) -> sr.Configuration:
    """Adds the users' channels, weighted by payment, and aligns to the sum. It ignores coupling."""
    weights = np.sqrt(request.payments) / 10 ** (request.optimum_db / 20)
    return sr.Configuration.from_phases(request.states, -np.angle(weights @ request.cascade))


def draw_losses(axes: Axes, scene: sr.Scene) -> None:
    study = sr.Study(scene, realisations=32, bits=[2], allocators={"sum of waves": sum_of_waves})
    table = study.run().loss_by_tier()
    for method, marker in zip(dict.fromkeys(table["method"]), "os^D", strict=True):
        rows = {name: column[table["method"] == method] for name, column in table.items()}
        axes.plot(rows["tier"], rows["loss_db"], marker=marker, label=method)
        axes.fill_between(rows["tier"], rows["loss_db_low"], rows["loss_db_high"], alpha=0.2)
    axes.set(title="Loss at 2 bits, with 95% intervals", xlabel="Tier", ylabel="Mean loss (dB)")
    axes.set_xticks(np.unique(table["tier"]))
    axes.legend()


def draw_map(axes: Axes, scene: sr.Scene) -> None:
    users = np.array([[0.4, 1.1, 0.75], [1.1, 1.0, 0.75], [1.0, 0.35, 0.75]])
    x, y, z, radius = 0.7, 0.7, 0.75, scene.wavelength
    orchestrator = sr.Orchestrator(scene, bits=2, quiet={"zones": [[x, y, z, radius]]})
    shared = orchestrator.allocate(users, tiers=[1, 2, 3])
    cut = scene.radiate(shared.configuration).map(z=z, resolution=128)

    peak = shared.snr_db.max()
    image = axes.imshow(cut.snr_db, origin="lower", extent=cut.extent, vmin=peak - 70, vmax=peak)
    plt.colorbar(image, ax=axes, label="SNR (dB)")
    axes.scatter(users[:, 0], users[:, 1], s=220, facecolors="none", edgecolors="black", label="users")
    axes.add_patch(Circle((x, y), radius, fill=False, color="white", linestyle="--"))
    axes.set(title=f"A quiet zone, {shared.quiet_depth_db[0]:.0f} dB deep", xlabel="x (m)", ylabel="y (m)")
    axes.legend(loc="lower left", borderpad=0.7)


if __name__ == "__main__":
    plt.rc("axes", prop_cycle='cycler(color=["#999999", "#E69F00", "#0072B2", "#CC79A7"])')
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.5), layout="constrained")
    draw_losses(left, sr.Scene.paper())
    draw_map(right, sr.Scene.room())
    if len(sys.argv) > 1:
        figure.savefig(sys.argv[1], dpi=120)
    else:
        plt.show()
