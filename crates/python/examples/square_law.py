"""One user's power against the number of elements: with the right phases it grows with their square.

Wu and Zhang showed this in IEEE Trans. Wireless Commun. 18(11), 2019. Usage: python square_law.py [FIGURE]
"""

import math
import sys

import matplotlib.pyplot as plt
import numpy as np

import scrooge_ris as sr

ELEMENTS = np.array([16, 32, 64, 128, 256, 512, 1024])
ANTENNAS = 4
CURVES = {"joint, 8 bit": ("joint", 8), "joint, 1 bit": ("joint", 1), "random phases": ("random phases", 8)}


def mean_snrs_db(elements: int) -> list[float]:
    # Each element's path has a mean gain of 1, and the direct one is blocked.
    cascade, _ = sr.draw_channels(
        40, 1, ANTENNAS, elements, rician_factor=3, reflected_db=10 * math.log10(elements)
    )
    rows = sr.rate_study(cascade, bits=[1, 8]).run().rates()
    picks = ((rows["method"] == method) & (rows["bits"] == bits) for method, bits in CURVES.values())
    return [10 * math.log10(np.mean(2 ** rows["rate"][pick] - 1)) for pick in picks]


figure, ax = plt.subplots(layout="constrained")
for name, snr_db in zip(CURVES, np.transpose([mean_snrs_db(count) for count in ELEMENTS]), strict=True):
    power = np.polyfit(10 * np.log10(ELEMENTS), snr_db, 1)[0]
    print(f"{name}: the power grows as N^{power:.2f}")
    ax.semilogx(ELEMENTS, snr_db, "o-", base=2, label=f"{name}: $N^{{{power:.2f}}}$")
ax.set_xticks(ELEMENTS, [str(count) for count in ELEMENTS])
ax.set(xlabel="Elements, N", ylabel="Mean SNR (dB)", title=f"One user, {ANTENNAS} antennas, Rician fading")
ax.legend()
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "square-law.png")
