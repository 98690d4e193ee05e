import ast
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
MAY_IMPORT = {
    "pages": {"components", "services"},
    "cli": {"services"},
    "components": set(),
    "services": {"models", "data"},
    "data": set(),
    "models": set(),
}
WEB, SQL = {"dash", "flask", "plotly"}, {"sqlalchemy", "sqlite3"}
NEVER = {
    "models": WEB | SQL | {"pandas", "pathlib", "os", "io", "time"},
    "data": WEB,
    "services": WEB | SQL,
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from ((node.module, alias.name) for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names)


def allowed(layer, module, name):
    top, *rest = module.split(".")
    if top != "wearline":
        return top not in NEVER.get(layer, SQL)
    inside = "/".join(rest[1:]) or name
    if rest[0] == "models" and "/" not in inside and (ROOT / "models" / f"{inside}.py").exists():
        return True
    plain_type = rest[0] == "models" and name[:1].isupper()
    return plain_type or rest[0] in {layer, *MAY_IMPORT[layer]}


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    broken = [
        f"{path.relative_to(ROOT)}: {module} {name}"
        for path in (ROOT / layer).rglob("*.py")
        if path != ROOT / "cli" / "serve.py"  # It starts the app, so it stands above all layers.
        for module, name in imports(path)
        if not allowed(layer, module, name)
    ]
    assert broken == []


def test_every_subpackage_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {
        ".".join(("wearline", *path.parent.relative_to(ROOT).parts))
        for layer in MAY_IMPORT
        for path in (ROOT / layer).rglob("*.py")
    }
    assert set(listed) == found | {"wearline", "wearline.assets"}
