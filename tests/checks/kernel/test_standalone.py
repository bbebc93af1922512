"""A reviewer can read the kernel, and needs nothing else to run it."""

import ast
import sys

from reports.proofs import kernel_source

MAX_LINES, MAX_COLUMNS = 2500, 110


def test_the_kernel_is_short():
    lines = [line for source in kernel_source().values() for line in source.splitlines()]
    assert 1000 < len(lines) <= MAX_LINES and max(map(len, lines)) <= MAX_COLUMNS


def test_the_kernel_imports_the_standard_library_alone_and_executes_no_data():
    for name, source in kernel_source().items():
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert getattr(node, "level", 0) <= 1, name
                modules = [x.name for x in node.names] if isinstance(node, ast.Import) else [node.module]
                for module in () if getattr(node, "level", 0) else modules:
                    assert module.partition(".")[0] in sys.stdlib_module_names - {"pickle", "marshal"}, name
            assert getattr(node, "id", "") not in ("eval", "exec", "compile", "__import__"), name
