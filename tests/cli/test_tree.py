import json

import pytest
from click.testing import CliRunner
from support.tree_files import TWO_OF_THREE, open_psa

from wearline.cli import main

POWER = open_psa({"top": "<and>{a}<or>{b}{c}</or></and>"})


@pytest.fixture
def tree(tmp_path):
    def run(xml, *flags):
        (tmp_path / "tree.xml").write_text(xml)
        return CliRunner().invoke(main, ["tree", str(tmp_path / "tree.xml"), *flags])

    return run


def test_two_of_three(tree):
    answer = json.loads(tree(open_psa(TWO_OF_THREE), "--json").stdout)
    assert list(answer) == ["probability", "cut_sets", "importance"]
    assert (answer["probability"], answer["cut_sets"]) == (pytest.approx(0.104), 3)
    assert answer["importance"][0] == pytest.approx(
        {
            "event": "a",
            "probability": 0.2,
            "birnbaum": 0.32,
            "criticality": 0.064 / 0.104,
            "fussell_vesely": 0.072 / 0.104,
            "risk_achievement": 0.36 / 0.104,
            "risk_reduction": 0.104 / 0.04,
        }
    )


def test_an_event_in_every_cut_set_has_infinite_risk_reduction(tree):
    (row,) = [line for line in tree(POWER).stdout.splitlines() if line.split()[:2] == ["a", "0.2"]]
    assert row.split()[-1] == "∞"
    first = json.loads(tree(POWER, "--json").stdout)["importance"][0]
    assert (first["event"], first["risk_reduction"]) == ("a", None)


def test_cut_sets_can_be_skipped(tree):
    answer = json.loads(tree(POWER, "--json", "--no-cut-sets").stdout)
    assert answer["probability"] == pytest.approx(0.2 * 0.36)
    assert answer["cut_sets"] is answer["importance"][0]["fussell_vesely"] is None


def test_billions_of_cut_sets(tree, public_data):
    answer = json.loads(
        tree((public_data / "fault-trees/das9209.xml").read_text(), "--json").stdout
    )
    assert answer["probability"] == pytest.approx(1.058e-13, rel=1e-4)
    assert answer["cut_sets"] > 10**9


def test_bad_input_gives_one_message_and_status_2(tree, tmp_path):
    cycle = tree(open_psa({"top": "<or>{a}{top}</or>"}), "--json")
    missing = CliRunner().invoke(main, ["tree", str(tmp_path / "none.xml")])
    for result, message in ((cycle, "cycle"), (missing, "Cannot read")):
        assert (result.exit_code, result.stdout) == (2, "")
        assert message in result.stderr
