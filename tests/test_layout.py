"""The package's shape: which way imports point, and which names are public."""

import ast
import re
import sys

import pytest

import isalgraph_ml as ig
from tests.helpers import ROOT, run_process

LAYERS = (
    *(
        "errors",
        "checks",
        "storage",
        "console",
        "codec",
        "io",
        "config",
        "tokenizer",
        "similarity",
        "data",
    ),
    *("models", "generation", "embedding", "evaluation", "training", "cli"),
)
PACKAGE = ROOT / "isalgraph_ml"


@pytest.mark.parametrize("path", sorted(PACKAGE.glob("[a-z]*")), ids=lambda path: path.name)
def test_imports_point_up(path):
    imported = set()
    for file in [path] if path.suffix == ".py" else path.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("isalgraph_ml"):
                imported |= {f"{node.module}.{name.name}".split(".")[1] for name in node.names}
    assert not imported or imported <= set(LAYERS[: LAYERS.index(path.stem) + 1])


def test_the_codec_and_the_files_need_no_torch(tmp_path):
    program = """
import sys, isalgraph_ml as ig
assert not {"numpy", "networkx"} & set(sys.modules)
ig.write_graphs([ig.decode("VVPnC")], "a.g6")
print(ig.encode(ig.read_graphs("a.g6")[0]), "torch" in sys.modules)
"""
    assert run_process([sys.executable, "-c", program], cwd=tmp_path).stdout == "VVPnC False\n"


def test_the_api_page_lists_exactly_the_public_names():
    listed = set(
        re.findall(r"^\| `ig\.(\w+)", (ROOT / "docs" / "api.md").read_text(), re.MULTILINE)
    )
    assert listed == set(ig.__all__)
    assert all(callable(getattr(ig, name)) for name in listed)
