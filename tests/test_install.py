import json
import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path
from urllib.request import urlopen

from browsing import Server

ROOT = Path(__file__).resolve().parents[1]


def test_the_wheel_holds_only_wearline_and_runs_outside_the_checkout(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info"))
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, source], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert {name.split("/")[0].partition("-")[0] for name in names} == {"wearline"}
    assert {f"wearline/assets/{path.name}" for path in (ROOT / "assets").iterdir()} <= set(names)

    site = tmp_path / "site"
    subprocess.run([*pip, "install", "--no-deps", "--target", site, wheel], check=True)
    # With -S the dependencies are found by path, but the editable install of Wearline is not.
    wearline = (sys.executable, "-S", str(site / "bin" / "wearline"))
    env = {"PYTHONPATH": os.pathsep.join([str(site), sysconfig.get_path("purelib")])}

    (tmp_path / "wear.csv").write_text(
        "pump,days,wear\nA,0,0\nA,10,1.1\nA,20,1.9\nA,30,3.2\nA,40,4\n"
    )
    command = [*wearline, "rul", "wear.csv", "--limit", "10", "--plain", "--json"]
    printed = subprocess.check_output(command, cwd=tmp_path, env=os.environ | env)
    assert 50 < json.loads(printed)["assets"][0]["p50"] < 70

    server = Server("--db", tmp_path / "plant.db", env=env, command=wearline)
    try:
        for path in ("", "assets/wearline.css", "bootstrap/bootstrap.min.css", "_dash-layout"):
            assert urlopen(server.url + path).status == 200
    finally:
        server.stop()
