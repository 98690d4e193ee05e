import json

import numpy as np

from wearline.components.state_figures import state_diagram, state_probabilities


def test_jumps_arch_above_the_states_and_repairs_below():
    arrows = [(0, 1, "1"), (0, 3, "2"), (3, 0, "3")]
    diagram = state_diagram("abcd", [""] * 4, arrows, current=0)
    step, jump, repair = (np.array(trace["y"]) for trace in diagram["data"])
    low, high = diagram["layout"]["yaxis"]["range"]
    assert low < repair.min() < repair.max() < step[0] < jump.min() < jump.max() < high


def test_state_names_stay_text():
    names = ["<a href='x'>", "b"]
    figures = [
        state_diagram(names, ["", ""], [(0, 1, "1")], None),
        state_probabilities([0], np.full((1, 2), 0.5), names, "Date"),
    ]
    assert "<a " not in json.dumps(figures, default=list)


def test_states_that_cannot_occur_are_left_out_of_the_legend():
    stack = state_probabilities([0, 1], np.array([[0, 1, 0], [0, 0.4, 0.6]]), "abc", "Date")
    assert [trace["name"] for trace in stack["data"]] == ["c", "b"]
