"""A hash of all the project's code that a module can reach, so that an edit or an upgrade redoes what it affects."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from train.support.file_digests import file_digest

ROOT = Path(__file__).parents[2]
PACKAGES = ("train", "tts_torch")


class SourceTree:
    """Follows imports by reading the source. Each file is read once."""

    def __init__(self, root: Path = ROOT) -> None:
        self.root = root
        self._imports: dict[Path, set[Path]] = {}
        self._digests: dict[Path, str] = {}
        self.source_of = cache(self._source_of)

    def _source_of(self, module: str) -> Path | None:
        """None for a library, and for a name that is not a module."""
        stem = self.root.joinpath(*module.split("."))
        places = (stem.with_suffix(".py"), stem / "__init__.py") if module.partition(".")[0] in PACKAGES else ()
        return next(filter(Path.is_file, places), None)

    def imports_of(self, source: Path) -> set[Path]:
        """The files that it imports, also inside functions. A computed name may be any module of its package."""
        if source not in self._imports:
            code, package = source.read_bytes(), source.relative_to(self.root).parent.parts
            names = set(_imported_names(ast.parse(code), package, b"import_module" in code))
            found = {self.source_of(name) or self.source_of(name.rpartition(".")[0]) for name in filter(None, names)}
            computed = set(source.parent.rglob("*.py")) if None in names else set()
            self._imports[source] = set(filter(None, found)) | computed
        return self._imports[source]

    def files_reached(self, modules: Iterable[str]) -> list[Path]:
        """The modules, all that they import in turn, and the tables and models that lie beside any of these."""
        waiting, sources = list(filter(None, map(self.source_of, modules))), set()
        while waiting:
            if (source := waiting.pop()) not in sources:
                sources.add(source)
                waiting += self.imports_of(source)
        beside = (path for folder in {source.parent for source in sources} for path in folder.glob("[!.]*"))
        return sorted(sources | {path for path in beside if path.suffix != ".py" and path.is_file()})

    def digest(self, modules: Iterable[str]) -> str:
        files = self.files_reached(modules)
        self._digests |= {path: file_digest(path) for path in files if path not in self._digests}
        return hashlib.sha256("".join(map(self._digests.__getitem__, files)).encode()).hexdigest()


def _imported_names(node: ast.AST, package: tuple[str, ...], in_expressions: bool) -> Iterator[str | None]:
    """Dotted names, and None for an `import_module` of a computed one. What only a type checker imports never runs."""
    match node:
        case ast.If(test=ast.Name(id="TYPE_CHECKING")):
            return
        case ast.Import(names=aliases):
            yield from (alias.name for alias in aliases)
        case ast.ImportFrom(module=module, names=aliases, level=level):
            parents = package[: len(package) + 1 - level] if level else ()
            yield from (".".join(filter(None, (*parents, module, alias.name))) for alias in aliases)
        case ast.Call(func=ast.Name(id="import_module") | ast.Attribute(attr="import_module"), args=[name, *_]):
            yield str(name.value) if isinstance(name, ast.Constant) else None
    for child in ast.iter_child_nodes(node):
        if in_expressions or not isinstance(child, ast.expr):
            yield from _imported_names(child, package, in_expressions)
