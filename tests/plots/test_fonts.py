"""A name that the font cannot draw gets one sentence, whose advice works."""

import warnings
from pathlib import Path

import matplotlib
import pytest

import clearing as cl
from clearing import plots
from clearing.explore import sandbox


def warnings_on_drawing(names):
    with warnings.catch_warnings(record=True, action="always") as caught:
        left, right = plots.panels(["network", "chart"])
        net = cl.Network([[0, 4], [1, 0]], [2, 0], names)
        plots.network(net, ax=left)
        plots.balance_sheets(net, ax=right)
        plots.still(left.figure, "Two banks.")
    return [str(warning.message) for warning in caught]


def test_a_picture_warns_once_and_only_of_missing_letters():
    (advice,) = warnings_on_drawing(["三菱", "みずほ"])
    assert advice.startswith('The font cannot draw "三菱"')
    assert warnings_on_drawing(["Łódź", "Щит"]) == []


def test_the_advice_works():
    # Of the fonts that come with Matplotlib, only STIX has this letter.
    names = ["の", "Elm"]
    assert len(warnings_on_drawing(names)) == 1
    file = Path(matplotlib.get_data_path(), "fonts/ttf/STIXGeneral.ttf")
    matplotlib.font_manager.fontManager.addfont(file)
    with matplotlib.rc_context({"font.family": ["DejaVu Sans", "STIXGeneral"]}):
        assert warnings_on_drawing(names) == []


@pytest.mark.filterwarnings("default")
def test_an_explorer_says_it_in_its_sentence():
    caption = sandbox("三菱 owes みずほ 4").caption
    assert caption.count("The font cannot draw") == 1
    assert "Glyph" not in caption
