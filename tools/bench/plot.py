# SPDX-License-Identifier: GPL-2.0
"""Instructions against message size, as SVG. Both axes are logarithmic."""

import math

from plan import ROWS, SIZES, Figures

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 720, 400, 70, 540, 40, 350
# Okabe and Ito's colours, which most colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#56b4e9", "#d55e00", "#e69f00", "#009e73")
GUIDE = "slope of linear cost"


def _text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>'


def _line(points: list[tuple[float, float]], colour: str, width: int = 1, dash: int = 0) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return (f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}" '
            f'stroke-dasharray="{dash}"/>')


def svg(figures: Figures) -> str:
    curves = {row.title: [figures[f"4.{name}.{size}"] for size in SIZES]
              for name, row in ROWS.items() if row.counters}
    most = 2 * max(costs[-1] for costs in curves.values())
    curves[GUIDE] = [most * size / SIZES[-1] for size in SIZES]
    low = math.floor(math.log10(min(costs[0] for costs in curves.values())))
    high = math.ceil(math.log10(most))

    def x(size: float) -> float:
        return LEFT + (RIGHT - LEFT) * math.log(size / SIZES[0]) / math.log(SIZES[-1] / SIZES[0])

    def y(cost: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (math.log10(cost) - low) / (high - low)

    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" '
             f'width="{WIDTH}" font-family="sans-serif" font-size="12">',
             '<rect width="100%" height="100%" fill="white"/>',
             _text(LEFT, TOP - 18, "Instructions per message, IPv4", "start"),
             _text((LEFT + RIGHT) / 2, BOTTOM + 38, "bytes in the RSVP message")]
    for size in SIZES:
        parts += [_line([(x(size), TOP), (x(size), BOTTOM)], "#ddd"),
                  _text(x(size), BOTTOM + 18, f"{size:,}")]
    for cost in (10**power for power in range(low, high + 1)):
        parts += [_line([(LEFT, y(cost)), (RIGHT, y(cost))], "#ddd"),
                  _text(LEFT - 6, y(cost) + 4, f"{cost:,}", "end")]
    for n, ((title, costs), colour) in enumerate(zip(curves.items(), (*COLOURS, "#777"))):
        level, dash = TOP + 10 + 20 * n, 4 * (title == GUIDE)
        parts += [_line(list(zip(map(x, SIZES), map(y, costs))), colour, 2, dash),
                  _line([(RIGHT + 16, level), (RIGHT + 40, level)], colour, 2, dash),
                  _text(RIGHT + 46, level + 4, title, "start")]
    return "\n".join([*parts, "</svg>\n"])
