"""`import`: of another model's functions and constants, or of one of Python's modules, whose functions are built in."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace

from cspl.errors import Error
from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.name_errors import redefinition, unknown_member
from cspl.language.diagnostics.wording import listing, nearest, shorten
from cspl.language.expand.functions.table import FUNCTIONS, MODULES, QUALIFIED
from cspl.language.expand.scope import Action, Binding, BuiltinName, Module, Role, Scope
from cspl.language.syntax import nodes
from cspl.source import Source

Reader = Callable[[str], Source]
_DEFINITIONS = (nodes.Def, nodes.Let, nodes.Param, nodes.Import, nodes.Assert)


def path_of(importer: Source, module: nodes.Word) -> str:
    """The file that `import a.b` means, which is `a/b.csp` in the importer's folder."""
    name = module.text.removeprefix(".")
    *folders, stem = name.split(".")
    builtin = f"Python's {listing(sorted(MODULES))} are built in, and no other module of Python's can be imported"
    if not all([*folders, stem]):
        raise ModelError("a file can import only from its own folder, or from those below it", node=module)
    if importer.path is None:
        raise ModelError(
            f"text without a file cannot import `{shorten(name)}`",
            f"load the model from a file; {builtin}",
            node=module,
        )
    home = os.path.dirname(importer.path)
    relative = os.path.join(*folders, f"{stem}.csp")
    path = os.path.join(home, relative)
    if not os.path.isfile(path):
        hint = f"write `{name.removesuffix('.csp')}`, without the ending" if stem == "csp" else builtin
        raise ModelError(
            f"there is no file {shorten(relative)} beside {os.path.basename(importer.path)}", hint, node=module
        )
    if not os.path.realpath(path).startswith(os.path.join(os.path.realpath(home), "")):
        raise ModelError(
            f"{relative} is a link that leads out of the model's folder", "copy the file here", node=module
        )
    return path


def check_importable(node: nodes.Statement) -> None:
    """An imported file only defines; its importer decides what is required."""
    waiting = [node]
    while waiting:
        match part := waiting.pop():
            case nodes.If():
                waiting += (each for branch in part.branches for each in branch.body)
            case nodes.For():
                waiting += part.body
            case nodes.Constraint(condition=nodes.Broken()):
                pass
            case _ if not isinstance(part, _DEFINITIONS):
                hint = "put variables and constraints into the block of a `def`, and call that"
                raise ModelError(
                    "an imported file holds only `def`, `let`, `param`, `assert` and `import`", hint, node=part
                )


class Importer:
    """One for all the files of a model. `expand` runs a file, and gives its names."""

    def __init__(self, main: Source, read: Reader | None, expand: Callable[[Source], Scope]) -> None:
        self._read = read
        self._expand = expand
        self._files: dict[str, Scope] = {}
        self._open = {os.path.realpath(main.path): main.name} if main.path else {}  # in the order of their imports

    def prepare(self, scope: Scope, node: nodes.Import) -> Action:
        """The names are defined now, since what follows is prepared with them."""
        if node.module is None:
            for imported in node.members:
                self._import_module(scope, imported)
        elif node.module.text in MODULES:
            for imported in node.members:
                self._import_builtin(scope, node.module.text, imported)
        else:
            self._import_members(scope, node.module, node)
        return lambda: None

    def _import_module(self, scope: Scope, imported: nodes.Imported) -> None:
        word, name = imported.word, imported.name
        if word.text in MODULES:
            if imported.alias:
                _bind(scope, Binding(name, Role.MODULE, BuiltinName((word.text,))))
            return
        library = self._file(scope, word)
        names = {f"{name.text}.{member}": binding for member, binding in library.globals.items()}
        root = replace(name, text=name.text.partition(".")[0])
        known = scope.globals.get(root.text)
        if not (known and isinstance(known.value, Module)):
            _bind(scope, known := Binding(root, Role.MODULE, Module()))
        assert isinstance(known.value, Module)
        known.value.members += names
        scope.excused.update(f"{name.text}.{member}" for member in library.excused)
        scope.globals |= {full: replace(binding, node=name) for full, binding in names.items()}

    def _import_builtin(self, scope: Scope, module: str, imported: nodes.Imported) -> None:
        """A function needs no name of its own, which thus stays free for the model, as in `for date in ...`."""
        member = imported.word.text
        if number := QUALIFIED.get(f"{module}.{member}"):
            _bind(scope, Binding(imported.name, Role.LET, number))
        elif member not in FUNCTIONS:
            raise unknown_member(module, imported.word, FUNCTIONS)
        elif imported.alias:
            _bind(scope, Binding(imported.name, Role.MODULE, BuiltinName((module, member))))

    def _import_members(self, scope: Scope, module: nodes.Word, node: nodes.Import) -> None:
        library = self._file(scope, module)
        own = {
            name: binding
            for name, binding in library.globals.items()
            if binding.role not in (Role.SYMBOL, Role.MODULE) and "." not in name
        }
        every = [
            nodes.Imported(module.start, module.end, replace(module, text=name), None) for name in own if name[0] != "_"
        ]
        if not node.members:
            scope.excused |= library.excused
        for imported in node.members or every:
            member = imported.word.text
            if member in library.excused:
                scope.excused.add(imported.name.text)
            if binding := own.get(member) or library.globals.get(member):
                _bind(scope, replace(binding, node=imported.name))
            elif member not in library.excused:
                meant = nearest(member, own)
                hint = f"did you mean `{meant}`?" if meant else f"it defines {listing(own) or 'nothing'}"
                raise ModelError(f"{library.report.source.name} has no `{shorten(member)}`", hint, node=imported.word)

    def _file(self, scope: Scope, module: nodes.Word) -> Scope:
        path = path_of(scope.report.source if self._read else Source("", ""), module)
        real = os.path.realpath(path)
        if real in self._open:
            circle = [*list(self._open.values())[list(self._open).index(real) :], self._open[real]]
            hint = "move what both need to a third file"
            raise ModelError(f"these imports go round in a circle: {' -> '.join(circle)}", hint, node=module)
        if real not in self._files:
            assert self._read
            try:
                source = self._read(path)
            except Error as error:
                raise ModelError(error.diagnostics[0].message, error.diagnostics[0].hint, node=module) from None
            source.is_imported, self._open[real] = True, source.name
            try:
                self._files[real] = self._expand(source)
            finally:
                del self._open[real]
        return self._files[real]


def _bind(scope: Scope, binding: Binding) -> None:
    earlier = scope.find(binding.node.text)
    if earlier and earlier.value is not binding.value and earlier.value != binding.value:
        raise redefinition(scope, binding.node, earlier)
    scope.globals[binding.node.text] = binding
