"""Copies the docstrings of the built extension into its stubs, which is where an editor looks for them."""

import ast
import subprocess
import textwrap
from pathlib import Path

from scrooge_ris import _native

STUBS = Path(__file__).parents[1] / "python" / "scrooge_ris" / "_native.pyi"
WIDTH = 104


def docstring(text: str, indent: str) -> list[str]:
    paragraphs = [
        textwrap.fill(" ".join(part.split()), WIDTH - len(indent), break_on_hyphens=False)
        for part in text.replace("\\", "\\\\").split("\n\n")
    ]
    whole = "\n\n".join(paragraphs)
    ending = "\n" if "\n" in whole or whole.endswith('"') else ""
    return textwrap.indent(f'"""{whole}{ending}"""', indent).splitlines()


def document(lines: list[str], nodes: list[ast.stmt], owner: object) -> None:
    # From the end, so that the lines above keep their numbers.
    for node in reversed(nodes):
        if not isinstance(node, ast.ClassDef | ast.FunctionDef) or node.name.startswith("_"):
            continue
        own, first = getattr(owner, node.name), node.body[0]
        if isinstance(node, ast.ClassDef):
            document(lines, node.body, own)
        if not own.__doc__:
            continue
        new = docstring(own.__doc__, " " * (node.col_offset + 4))
        if ast.get_docstring(node):
            lines[first.lineno - 1 : first.end_lineno] = new
        elif isinstance(node, ast.ClassDef):
            lines[node.lineno : node.lineno] = new
        else:
            lines[first.lineno - 1 : first.lineno] = [lines[first.lineno - 1].removesuffix(" ..."), *new]


if __name__ == "__main__":
    source = STUBS.read_text(encoding="utf-8")
    stub_lines = source.splitlines()
    document(stub_lines, ast.parse(source).body, _native)
    STUBS.write_text("\n".join(stub_lines) + "\n", encoding="utf-8")
    subprocess.run(["ruff", "format", STUBS], check=True)
