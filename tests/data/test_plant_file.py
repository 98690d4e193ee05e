import re
from pathlib import Path

import pytest

from wearline.data.plant_file import read_plant_file
from wearline.data.settings.base import sections
from wearline.data.settings.plant import Kind
from wearline.models.errors import WearlineError
from wearline.services.editing import export_plant_file, import_plant_file
from wearline.services.importing.choices import Choices
from wearline.services.importing.storing import import_files

PLANT = """\
[plant]
name = "Kårstø"

[kinds.Motor]
unit = "µC"
limit = 25

[assets."Motor 1"]
parent = "Train 1"
kind = "Motor"

[assets."Train 1"]
commissioned = 1996-09-01
"""


def test_the_demos_settings_survive_the_round_trip(demo, workspace):
    text = export_plant_file(demo.view())
    assert import_plant_file(workspace.view(), "plant.toml", text.encode()) > 30
    for cls in sections().values():
        if cls.in_plant_file:
            assert workspace.view().settings(cls) == demo.view().settings(cls)
    assert export_plant_file(workspace.view()) == text
    assert import_plant_file(workspace.view(), "plant.toml", text.encode()) == 0


@pytest.mark.parametrize("order", [list, reversed])
def test_it_meets_readings_whichever_comes_first(workspace, order):
    readings = ("a.csv", "motor,hours,charge [µC]\nMotor 1,0,1\nMotor 1,9,2\n".encode())
    steps = [
        lambda: import_plant_file(workspace.view(), "plant.toml", PLANT.encode()),
        lambda: import_files(workspace.view(), [readings], Choices()),
    ]
    for step in order(steps):
        step()
    expected = Kind(signal="charge", unit="µC", time_unit="hours", limit=25)
    assert workspace.view().plant.kinds == {"Motor": expected}


DOCS = Path(__file__).parents[2] / "docs"


def examples(page):
    return re.findall(r"```toml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def test_the_docs_show_a_valid_example_of_every_section():
    shown = {
        type(setting)
        for page in DOCS.glob("*.md")
        for example in examples(page)
        for _, setting in read_plant_file(page.name, example.encode())
    }
    assert shown == {cls for cls in sections().values() if cls.in_plant_file}


def test_the_manuals_example_is_valid(workspace):
    example = examples(DOCS / "plant-file.md")[0]
    import_plant_file(workspace.view(), "plant.toml", example.encode())
    assert workspace.view().plant.children("Train 1") == ["Drive 1", "Motor 1"]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_however_an_editor_saved_it(encoding, end):
    entries = dict(read_plant_file("plant.toml", PLANT.replace("\n", end).encode(encoding)))
    assert (entries[""].name, entries["Motor"].unit) == ("Kårstø", "µC")
    assert str(entries["Train 1"].commissioned) == "1996-09-01"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (PLANT, "", "holds no settings"),
        (PLANT, "\0\1\2\3" * 50 + "\4\5\6\7" * 50, "is not text"),
        ("25", "2,5", r"line 6.*limit = 2,5"),
        ('"µC"', "“µC”", "line 5.*straight quotation marks"),
        ("25", '"high"', r'\[kinds."Motor"\]: limit: .*number'),
        ("25", "nan", "limit: .*finite"),
        ("limit", "limt", "limt: this key is not known"),
        ("[kinds.", "[kind.", r"\[kind\] is not one of plant, assets, kinds"),
        ("[plant]", "format = 2\n[plant]", "format 2.*Upgrade"),
        ("[plant]", 'format = "one"\n[plant]', "format must be a whole number"),
        ('kind = "Motor"', 'kind = "Fan"', 'kind "Fan", which is not set up'),
        ('parent = "Train 1"', 'parent = "Motor 1"', "part of itself"),
    ],
    ids=range(12),
)
def test_a_mistake_is_named_and_refuses_the_whole_file(workspace, old, new, message):
    with pytest.raises(WearlineError, match=rf"^plant\.toml.*{message}"):
        import_plant_file(workspace.view(), "plant.toml", PLANT.replace(old, new).encode())
    assert not workspace.view().plant.kinds
