"""Draw the picture that opens the README."""

from pathlib import Path

import matplotlib.pyplot as plt

import clearing as cl
from clearing import plots

net = cl.examples.five_nodes(shocked=True)
rules = {"Pro-rata": cl.clear_pro_rata(net), "Optimal": cl.clear_optimal(net)}
axes = plots.panels(["network", "network"], width=9, height=3.8)
for ax, (rule, result) in zip(axes, rules.items(), strict=True):
    title = f"{rule}: {result.loss:.2f} unpaid, {result.defaulted.sum()} in default"
    plots.network(result, ax=ax, title=title)
plt.savefig(Path(__file__).parents[1] / "docs" / "five-nodes.png", dpi=160)
