import pytest

from cspl.budget import Budget
from cspl.formats.data import data_files
from cspl.formats.data.binding import Binder
from cspl.source import Source


@pytest.fixture
def bind(tmp_path, monkeypatch):
    """Saves files in a new folder, and reads `data` for a model with these params (name: has a default)."""
    monkeypatch.chdir(tmp_path)

    def bound(files, data=None, params=None, model="", given=()):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        binder = Binder(Source("model.csp", model), lambda: params or {"rows": False}, given, Budget())
        binder.read(data_files(list(files) if data is None else data))
        return binder

    return bound
