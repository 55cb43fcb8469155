"""Contracts for import-linter, for what its own do not see."""

import ast
import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from importlinter import Contract, ContractCheck, fields, output

PACKAGE = Path(__file__).parents[1] / "src/christol"


class NoCircles(Contract):
    """Each `__init__` counts, unlike in the linter's own check. So do imports in functions and for the type checker."""

    def check(self, graph, verbose):
        imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
        try:
            TopologicalSorter(imports).prepare()
        except CycleError as error:
            return ContractCheck(kept=False, metadata={"circle": error.args[1]})
        return ContractCheck(kept=True)

    def render_broken_contract(self, check):
        output.print_error(" -> ".join(reversed(check.metadata["circle"])))


class PublicNames(Contract):
    """Clients import no private name, and do not reach a closed folder as an attribute of `christol`."""

    clients = fields.ListField(subfield=fields.StringField())
    closed = fields.ListField(subfield=fields.StringField())

    def check(self, graph, verbose):
        paths = [path for client in self.clients for path in sorted((PACKAGE / client).rglob("*.py"))]
        found = [
            f"{path.relative_to(PACKAGE)}:{node.lineno}: {ast.unparse(node)}"
            for path in paths
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            if self._trespasses(node)
        ]
        return ContractCheck(kept=bool(paths) and not found, metadata={"found": found})

    def _trespasses(self, node):
        if isinstance(node, ast.ImportFrom):
            return any(re.match("_[^_]", alias.name) for alias in node.names)
        return isinstance(node, ast.Attribute) and ast.unparse(node).removeprefix("christol.") in self.closed

    def render_broken_contract(self, check):
        output.print_error("\n".join(check.metadata["found"]) or "no client was found")
