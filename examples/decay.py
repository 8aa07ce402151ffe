"""Draws matplotlib.svg and decay.pdf, which docs/recipes.md labels."""
import matplotlib.pyplot as plt
import numpy as np

plt.rcParams.update({"svg.fonttype": "none", "text.parse_math": False, "pdf.use14corefonts": True})
t = np.linspace(0, 4, 41)
figure = plt.figure(figsize=(4, 3))
axes = figure.add_axes([0.15, 0.2, 0.8, 0.7], xlim=(0, 4), ylim=(0, 8))
axes.plot(t, 8 * np.exp(-t / 2))
figure.savefig("decay.pdf", metadata={"CreationDate": None, "Creator": None, "Producer": None})
axes.set(xlabel=r"Time $t$ ($\si{\micro\second}$)", ylabel=r"$N(t) = N_0 e^{-t/\tau}$")
figure.savefig("matplotlib.svg", metadata={"Date": None, "Creator": None})
