import math
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.system_cases import enumerated, trees
from support.tree_files import TWO_OF_THREE, exponential, open_psa

from wearline.data import open_psa as module
from wearline.data.open_psa import BasicEvent, TreeFile, read_open_psa, write_open_psa, xml_text
from wearline.models.errors import WearlineError
from wearline.models.system.tree import TreeTooLarge
from wearline.services.seasons.tree_files import solve_file

HOUSE = '<define-house-event name="on"><constant value="true"/></define-house-event>'
EVERYTHING = open_psa(
    {
        "top": "<label>Kühlung fails</label><or><and>{a}<not>{b}</not>{on}</and>{vote}</or>",
        "vote": '<atleast min="2">{b}<xor>{c}{d}</xor><constant value="false"/></atleast>',
    },
    {"a": 0.1, "b": 0.3, "c": exponential(1e-4), "d": exponential(0.01, '<int value="50"/>')},
    HOUSE,
)


def probability(xml):
    return solve_file("tree.xml", xml).probability


def test_nested_formulas_house_events_and_exponential_events():
    c, d = 1 - math.exp(-0.876), 1 - math.exp(-0.5)
    assert probability(EVERYTHING) == pytest.approx(0.1 * 0.7 + 0.3 * (c * (1 - d) + d * (1 - c)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "iso-8859-1"])
def test_a_file_reads_the_same_in_any_encoding_and_namespace(encoding):
    head = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>\r\n<!-- note -->'
    text = head + EVERYTHING.replace("<opsa-mef>", '<opsa-mef xmlns="urn:example">')
    for data in (text.encode(encoding), xml_text(text.encode(encoding))):
        assert read_open_psa("f", data).tree.label("top") == "Kühlung fails"
        assert probability(data) == probability(EVERYTHING)


@pytest.mark.parametrize(
    ("xml", "message"),
    [
        (open_psa({"top": "<or>{a}{g}</or>", "g": "<and>{b}{top}</and>"}), "cycle: top → g → top"),
        (open_psa({"top": "<or>{a}{b}</or>", "g": "<and>{b}{g}</and>"}), "cycle: g → g"),
        (open_psa({"top": "<or>{a}{pump}</or>"}), '"pump", which is not defined'),
        (open_psa({"top": '<atleast min="4">{a}{b}{c}</atleast>'}), "at least 4 of its 3"),
        (open_psa({"top": '<atleast min="0">{a}{b}{c}</atleast>'}), "between 1 and 3"),
        (open_psa({"top": "<atleast>{a}{b}</atleast>"}), "needs a whole number"),
        (open_psa({"top": "{a}"}, {"a": 1.2}), '"a" has the probability 1.2'),
        (open_psa({"top": "{a}"}, {"a": -0.1}), "between 0 and 1"),
        (open_psa({"top": "{a}"}, {"a": math.nan}), "no number"),
        (open_psa({"top": "{a}"}, {"a": ""}), '"a" needs one probability'),
        (open_psa({"top": "{a}"}, {"a": exponential(-1)}), "must not be negative"),
        (open_psa({"top": "{a}"}, {"a": "<Weibull/>"}), '<Weibull> in "a" is not supported'),
        (open_psa({"top": "<nand>{a}{b}</nand>"}), '<nand> in "top" is not supported'),
        (open_psa(TWO_OF_THREE, more="<define-CCF-group/>"), "<define-CCF-group> is not supported"),
        (open_psa({"a": "<or>{b}{c}</or>"}), '"a" is defined twice'),
        (open_psa({"one": "{a}", "two": "{b}"}), "2 top gates (one and two)"),
        (open_psa({}), "no gate"),
        ('<!DOCTYPE x [<!ENTITY p "0.2">]>' + open_psa(TWO_OF_THREE), "XML entities"),
        ("<html/>", "starts with <opsa-mef>"),
        ("asset,time,value", "not well-formed XML"),
        ("", "not well-formed XML"),
    ],
    ids=lambda value: "xml" if value.startswith("<") else value,
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(xml, message):
    with pytest.raises(WearlineError, match=f"^tree.xml: .*{re.escape(message)}"):
        read_open_psa("tree.xml", xml)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b" " * (module.MOST_BYTES + 1), "at most 10 MB"),
        (
            lambda: open_psa({"top": "{e0}"}, {f"e{i}": 0.1 for i in range(10_001)}),
            "at most 10,000 basic events",
        ),
        (lambda: open_psa({"top": f"<or>{'<not>{a}</not>' * 20_000}</or>"}), "20,000 gates"),
        (lambda: open_psa({"top": "<not>" * 2000 + "{a}" + "</not>" * 2000}), "500 deep"),
        (
            lambda: open_psa({"top": f'<atleast min="2000">{"{a}{b}" * 2000}</atleast>'}),
            "1,000,000 steps",
        ),
    ],
)
def test_a_tree_past_a_stated_size_is_refused(make, message):
    with pytest.raises(TreeTooLarge, match=message):
        probability(make())


@given(trees())
def test_an_exported_tree_reads_back_with_the_same_probability(case):
    tree, p = case
    events = dict(zip(tree.events, map(BasicEvent, p), strict=True))
    xml = write_open_psa("Any", TreeFile(tree, events))
    assert probability(xml) == pytest.approx(enumerated(tree, p), abs=1e-12)


def test_awkward_names_are_exported_as_labels():
    file = read_open_psa("f", open_psa(TWO_OF_THREE))
    names = {"a": "Pump <1> & co", "b": "Pump 1 co", "c": "007"}
    events = {names[name]: event for name, event in file.events.items()}
    tree = replace(file.tree.renamed(names), labels={})
    back = read_open_psa("f", write_open_psa("x", TreeFile(tree, events))).tree
    assert {back.label(event) for event in back.events} == set(names.values())


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
def test_scram_reads_an_export_and_agrees(tmp_path):
    (tmp_path / "tree.xml").write_text(write_open_psa("Any tree", read_open_psa("f", EVERYTHING)))
    command = ["scram", "--probability", "true", tmp_path / "tree.xml"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    theirs = float(re.search(r'<sum-of-products[^>]* probability="([^"]+)"', report)[1])
    assert probability(EVERYTHING) == pytest.approx(theirs, rel=1e-5)


PIECES = re.findall(r"<[^>]*>|[^<]+", EVERYTHING)
VALUES = [
    "",
    "0",
    "1",
    "-1",
    "1e308",
    "1e-320",
    "inf",
    "٣",
    "top",
    "a",
    "on",
    "vote",
    "x y",
    "true",
]


@st.composite
def damaged_files(draw):
    """Attributes changed, and elements removed, repeated or misplaced."""
    pieces = list(PIECES)
    for _ in range(draw(st.integers(1, 3))):
        at, how = draw(st.integers(0, len(pieces) - 1)), draw(st.integers(0, 4))
        if how == 0:
            del pieces[at : at + draw(st.integers(1, 3))]
        elif how == 1:
            pieces.insert(at, draw(st.sampled_from([p for p in PIECES if p.endswith("/>")])))
        else:
            at = draw(st.sampled_from([i for i, piece in enumerate(pieces) if '"' in piece]))
            pieces[at] = re.sub('"[^"]*"', f'"{draw(st.sampled_from(VALUES))}"', pieces[at])
    return "".join(pieces).encode()


@settings(max_examples=300)
@given(damaged_files() | damaged_files() | st.binary(max_size=60))
def test_a_damaged_file_is_solved_or_refused_and_never_crashes(data):
    try:
        found = probability(data)
    except WearlineError:
        return
    assert 0 <= found <= 1
    assert probability(write_open_psa("again", read_open_psa("f", data))) == pytest.approx(found)
