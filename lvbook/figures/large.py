"""Figures and explorers of chapter 9a, large communities."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from scipy.stats import norm

from lvbook.explorer import Choice, Slider, explorer
from lvbook.plotting import GREY, INK, BookFigure, colour, new_figure

# The correlation between the effect of i on j and that of j on i.
STRUCTURES = {"unrelated": 0.0, "mostly opposite": -0.6, "mostly alike": 0.6}


@explorer(
    "The eigenvalues of a random community",
    height=4.2,
    S=Slider("number of species S", (10, 50, 100, 200), value=50, step=10),
    spread=Slider("spread of the effects", (0.05, 0.08, 0.12), value=0.08, step=0.01),
    pairs=Choice("the two effects in a pair are", tuple(STRUCTURES)),
)
def circle_explorer(axes: Sequence[Axes], S: int, spread: float, pairs: str) -> str:
    """One random Jacobian's eigenvalues, and the ellipse that theory draws round them."""
    (ax,) = axes
    correlation, draws = STRUCTURES[pairs], np.random.default_rng(0).normal(0, spread, (S, S))
    upper = np.triu(draws, 1)
    J = upper + correlation * upper.T + np.sqrt(1 - correlation**2) * np.tril(draws, -1) - np.eye(S)
    eigenvalues, radius = np.linalg.eigvals(J), spread * np.sqrt(S)
    angles = np.linspace(0, 2 * np.pi, 200)
    edge = radius * (np.exp(1j * angles) + correlation * np.exp(-1j * angles)) - 1
    ax.axvspan(0, 4, color=GREY, alpha=0.2, linewidth=0)
    ax.text(2.4, 2.6, "unstable", ha="right", va="top")
    ax.plot(edge.real, edge.imag, color=GREY, linewidth=1)
    ax.plot(eigenvalues.real, eigenvalues.imag, ".", color=colour(0), markersize=4)
    ax.set(
        xlabel="real part",
        ylabel="imaginary part",
        xlim=(-4.5, 2.5),
        ylim=(-2.8, 2.8),
        aspect="equal",
    )
    largest = eigenvalues.real.max()
    return (
        f"The spread times √S is {radius:.2f}. The largest real part is {largest:.2f}, so the "
        f"equilibrium is {'stable' if largest < 0 else 'unstable'}."
    )


def cut_bell() -> BookFigure:
    """The cavity solution's distribution of yields, at D = 1."""
    figure, (ax,) = new_figure(
        "A bell curve of width b, centred at bD. The species in the coloured part survive, and "
        "their share is Φ(D). Those in the grey tail would have negative yields, and so are lost.",
        height=3.0,
    )
    x = np.linspace(-2.5, 4.5, 701)
    height = norm.pdf(x - 1)
    ax.fill_between(x, height, where=x >= 0, color=colour(0), alpha=0.35, label="survive")
    ax.fill_between(x, height, where=x <= 0, color=GREY, alpha=0.35, label="lost")
    ax.plot(x, height, color=INK, linewidth=1.2)
    ax.vlines(1, 0, norm.pdf(0), INK, ":", linewidth=1)
    ax.annotate(
        "", (1, norm.pdf(1)), (2, norm.pdf(1)), arrowprops={"arrowstyle": "<->", "color": INK}
    )
    ax.text(1.5, 0.2, "$b$", ha="center")
    ax.set_xticks([0, 1], ["0", "$bD$"])
    ax.set(xlabel="relative yield", ylabel="number of species", yticks=[], ylim=(0, 0.43))
    ax.legend()
    return figure


@explorer(
    "Three hundred competitors (simulated)",
    columns=2,
    u=Slider("disorder u", (0.2, 0.5, 0.8, 1.1, 1.7, 2.0), value=0.5, step=0.1),
    seed=Slider("which random pool", (1, 2), value=1),
)
def phases_explorer(axes: Sequence[Axes], u: float, seed: int) -> str:
    """Twenty of the species through time, and the yields of all at the end."""
    series, counts = axes
    S, c = 300, 0.4
    A = np.random.default_rng(seed).normal(-c, u * (1 - c) / np.sqrt(S), (S, S))
    np.fill_diagonal(A, -1)
    y = np.full((8001, S), 1 / (c * S))
    for k in range(8000):
        # The floor stands for rare immigrants, without which the swings end in extinctions.
        y[k + 1] = np.maximum(y[k] * np.exp(1 + A @ y[k]), 1e-8)
    series.plot(np.arange(0, 8001, 20), y[::20, :20], linewidth=0.9)
    series.set(xlabel="time (units of 1/r)", ylabel="relative yield", ylim=(0, 0.1))
    heights, edges = np.histogram(y[-1].clip(max=0.05), 40, (0, 0.05))
    counts.stairs(heights, edges, fill=True, color=colour(0))
    counts.set(xlabel="final relative yield", ylabel="species", ylim=(0, 230))
    counts.set_xticks([0, 0.025, 0.05], ["0", "0.025", "≥0.05"])
    moving = np.ptp(y[-2000:], axis=0).max() > 0.005
    return (
        f"At the end {(y[-1] > 1e-5).sum()} of the {S} species are above 0.00001, and the RYT is "
        f"{y[-1].sum():.2f}. The community {'is still changing' if moving else 'has settled'}."
    )
