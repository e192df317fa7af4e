"""Imports run one way, as docs/architecture.md says."""

import ast

from support import ROOT

LAYERS = [
    "errors arrays threads files text wording compiled",
    "color",
    "images samples proof",
    "segment",
    "gamut",
    "printer",
    "table",
    "methods",
    "conversion measures result pipeline stages",
    "pdf enhance comparison artwork",
    "preflight study profiling",
    "report",
    "batch",
    "cli __main__",
]
PAGE_KIT = "printmap.report.page"  # knows nothing of printing, so any feature may use it
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names.split()}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.module == "printmap":
            yield from (alias.name for alias in node.names if alias.name != "__version__")
        elif (
            isinstance(node, ast.ImportFrom)
            and node.module.startswith("printmap.")
            and node.module != PAGE_KIT
        ):
            yield node.module.split(".")[1]


def test_no_module_imports_from_a_higher_layer():
    upward = set()
    for path in (ROOT / "printmap").rglob("*.py"):
        part = path.relative_to(ROOT / "printmap").parts[0].removesuffix(".py")
        if part != "__init__":
            upward |= {
                (part, path.name, other)
                for other in imported_parts(path)
                if LEVEL.get(other, 99) > LEVEL[part]
            }
    assert not upward
