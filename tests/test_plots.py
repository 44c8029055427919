"""What a reader must be able to see in a figure."""

import numpy as np
import pytest

from tssdr.plots.chart import Chart, Mark
from tssdr.plots.lines import draw_medians


@pytest.mark.parametrize("positions", [None, [0, 0.5, 1]])
def test_error_bars_stand_apart_and_inside_the_panel(positions):
    marks = [Mark(0, tick, group, "#009E73", np.ones(5)) for tick in range(3) for group in range(4)]
    chart = Chart(marks, ["panel"], 1, list("abc"), positions, list("wxyz"), "a", "RMSE", False)
    (ax,) = draw_medians(chart, lambda values: (1.0, 0.1), []).axes
    places = {x for bars in ax.containers for x in bars.lines[0].get_xdata()}
    left, right = ax.get_xlim()
    assert len(places) == len(marks)
    assert left < min(places)
    assert max(places) < right
