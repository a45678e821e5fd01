import pytest

from cspl.classic import memory

CGROUPS = [
    {
        "/proc/self/cgroup": "0::/a/b\n",
        "/sys/fs/cgroup//a/b/memory.max": "max\n",
        "/sys/fs/cgroup//a/memory.max": "900",
    },
    {"/proc/self/cgroup": "3:cpu:/\n2:memory:/a\n", "/sys/fs/cgroup/memory//memory.limit_in_bytes": "900\n"},
]


@pytest.mark.parametrize("files", CGROUPS, ids=["version 2", "version 1"])
def test_the_cap_of_an_enclosing_cgroup_counts(monkeypatch, files):
    monkeypatch.setattr(memory, "_read", lambda path: files.get(path, ""))
    assert min(memory.rooms(mapped=300, resident=200)) == 700
