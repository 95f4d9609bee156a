import subprocess
import sys

import pytest

import fpp_core as fpp
from fpp_app import notebook
from tests.support.projects import TODAY, town_instance


def test_the_chart_has_the_front_today_and_a_ring_around_the_chosen_point():
    front = fpp.solve(fpp.Problem(town_instance(), 3, tradeoff="stations"))
    today = fpp.evaluate(town_instance(), TODAY.stations)
    figure = notebook.front_chart(front, 1, today=today)
    assert [(trace.x, trace.y) for trace in figure.data] == [
        ((3, 2, 1), tuple(point.users for point in front.points)),
        ((2,), (today.points[0].users,)),
    ]
    assert (figure.layout.shapes[0].xanchor, figure.layout.xaxis.title.text) == (2, "Stations")
    with pytest.raises(fpp.FppError, match="no point 3"):
        notebook.front_chart(front, 3)
    with pytest.raises(fpp.FppError, match="evaluate"):
        notebook.front_chart(front, today=TODAY.stations)


def test_a_notebook_does_not_load_streamlit():
    program = "import sys, fpp_app.notebook; print('streamlit' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"
