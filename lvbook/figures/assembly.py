"""Figures and explorers of chapter 9b, assembly."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from scipy.optimize import brentq

from lvbook.explorer import Slider, explorer
from lvbook.plotting import GREY, INK, METHOD_COLOURS
from lvlib.models.assembly import assembly
from lvlib.models.community import Community


@explorer(
    "The graph of invasions (made up)",
    height=4.0,
    seed=Slider("which random pool", (1, 2, 3, 4), value=1),
    c=Slider("mean competition c", (0.2, 0.5, 0.8, 1.1, 1.6), value=0.8, step=0.1),
)
def graph_explorer(axes: Sequence[Axes], c: float, seed: int) -> str:
    """Four species whose coefficients lie within 0.35 of minus c."""
    (ax,) = axes
    A = np.random.default_rng(seed).uniform(-0.35, 0.35, (4, 4)) - c
    graph = assembly(
        Community.from_relative(np.where(np.eye(4), -1, A), species=["1", "2", "3", "4"])
    )
    graph.plot(ax).set(ylim=(-0.3, 4.4), yticks=range(5))
    ends = "; ".join(" + ".join(state) for state in graph.end_states) or "none"
    return f"There are {len(graph.states) - 1} stable communities. End states: {ends}."


@explorer(
    "Two ways for pairs to mislead (made up)",
    columns=2,
    h=Slider("higher-order interaction h", (-0.8, -0.4, 0.0, 0.4), value=0.0, step=0.1),
    theta=Slider("curvature θ of a rival's effect", (0.5, 0.75, 1.0, 1.5), value=1.0, step=0.05),
)
def misfit_explorer(axes: Sequence[Axes], h: float, theta: float) -> str:
    """Three equal species: their real yield against that from pairs, and the test of adding up."""
    bars, lines = axes

    def growth(own: float, second: float, third: float) -> float:
        return 1 - own - 0.5 * (second**theta + third**theta) + h * second * third

    pair, trio = brentq(lambda y: growth(y, y, 0), 0, 1), brentq(lambda y: growth(y, y, y), 0, 1)
    predicted = 1 / (1 + 2 * (1 - pair) / pair)
    bars.bar(["from pairs", "true"], [predicted, trio], color=[METHOD_COLOURS["full"], INK])
    bars.set(ylabel="relative yield in the trio", ylim=(0, 0.8))
    second = np.linspace(0, 1, 50)
    for third, style, label in ((0, "-", "without 3"), (0.5, "--", "with 3")):
        lines.plot(second, [growth(0, y, third) for y in second], style, color=INK, label=label)
    lines.axhline(0, color=GREY, linewidth=1)
    lines.set(xlabel="species 2, held fixed", ylabel="growth of rare species 1", ylim=(-0.4, 1.4))
    lines.legend(loc="upper right")
    return (
        f"The pairs predict {predicted:.3f}, and the truth is {trio:.3f}. The gap between the two "
        f"curves {'stays the same' if abs(h) < 1e-9 else 'changes'} as species 2 increases."
    )
