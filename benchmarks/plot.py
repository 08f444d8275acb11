"""Accuracy against time."""

from pathlib import Path

from matplotlib.figure import Figure


def draw(points: dict[str, tuple[float, float]], corpus: str, sets: int, path: Path) -> None:
    """`points` gives each aligner's seconds and AER. The first is ours."""
    figure = Figure(figsize=(6.4, 3.4), dpi=150, layout="constrained")
    axes = figure.subplots()
    for number, (name, point) in enumerate(points.items()):
        colour, weight = ("#57606a", "normal") if number else ("#1f6feb", "bold")
        axes.scatter(*point, s=60, color=colour, zorder=3)
        label = {"xytext": (9, -3), "textcoords": "offset points", "weight": weight}
        axes.annotate(name, point, color=colour, **label)  # type: ignore[arg-type]
    seconds, errors = zip(*points.values(), strict=True)
    axes.set_xlim(0, 1.45 * max(seconds))
    axes.set_ylim(0, 1.15 * max(errors))
    axes.set_xlabel(f"Seconds for both directions of {corpus}")
    axes.set_ylabel(f"Mean AER of {sets} sets, %")
    axes.set_title("Lower and further left is better", loc="left", fontsize=10)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#eaeef2")
    figure.savefig(path, metadata={"Software": None})
