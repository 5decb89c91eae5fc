import errno
import json
import subprocess
import sys
from ast import Import, ImportFrom, parse, walk
from pathlib import Path
from shutil import copy, copytree

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from edgechaos import fingerprint, load_networks, lyapunov
from edgechaos.storage import store

PACKAGE = Path(fingerprint.__file__).parent


def test_a_file_opens_in_pandas_and_carries_its_version(tmp_path):
    store.write(tmp_path / "t.parquet", {"x": [1.5], "y": np.ones((1, 2, 2))}, {"seed": 3})
    assert pd.read_parquet(tmp_path / "t.parquet").y[0].tolist() == [1] * 4
    record = json.loads(pq.read_schema(tmp_path / "t.parquet").metadata[b"edgechaos"])
    assert (record["format_version"], record["seed"], record["versions"]["numpy"]) == (
        1,
        3,
        np.__version__,
    )


def test_format_1_still_opens():
    rows, W = load_networks(Path(__file__).parent / "data/format_1_networks.parquet", 4, 2)
    assert len(rows) == 12
    assert lyapunov(W) == pytest.approx(rows["lambda"].to_numpy(), abs=1e-12)


def test_a_later_format_is_refused(tmp_path):
    store.write(tmp_path / "t.parquet", {"x": [1]}, {"format_version": 99})
    with pytest.raises(store.StoreError, match="upgrade"):
        store.read(tmp_path / "t.parquet")


@pytest.mark.parametrize("written_by", ["this release", "the first release"])
def test_zeroed_bytes_anywhere_in_the_data_are_found(written_by, tmp_path, rng):
    path = tmp_path / "t.parquet"
    if written_by == "this release":
        store.write(path, {"n": np.arange(99), "x": rng.random((99, 4))}, {"seed": 3})
    else:
        copy(Path(__file__).parent / "data/format_1_networks.parquet", path)
    sound, record = path.read_bytes(), store.checked_record(path)
    footer = len(sound) - 8 - int.from_bytes(sound[-8:-4], "little")
    for start in range(4, footer - 16, 29):
        path.write_bytes(sound[:start] + bytes(16) + sound[start + 16 :])
        assert store.record(path) == record
        with pytest.raises(store.StoreError, match="damaged"):
            store.checked_record(path)


def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(table, file, **_):
        file.write(b"PAR1")
        raise OSError(errno.ENOSPC, "No space left on device")

    store.write(tmp_path / "t.parquet", {"x": [1]}, {})
    monkeypatch.setattr(pq, "write_table", fail)
    with pytest.raises(OSError, match="No space"):
        store.write(tmp_path / "t.parquet", {"x": [2]}, {})
    assert [path.name for path in tmp_path.iterdir()] == ["t.parquet"]
    assert store.read(tmp_path / "t.parquet")["x"].tolist() == [1]


def test_code_hashes_follow_every_import():
    for path in PACKAGE.glob("*/**/[a-z]*.py"):
        text, name = path.read_text(encoding="utf-8"), path.relative_to(PACKAGE.parent)
        modules = {node.module for node in walk(parse(text)) if isinstance(node, ImportFrom)}
        if found := fingerprint.sources([".".join(name.with_suffix("").parts)]):
            assert set(fingerprint.sources(modules)) <= set(found)
        plain = (node for node in walk(parse(text)) if isinstance(node, Import))
        assert not any(each.name.startswith("edgechaos") for node in plain for each in node.names)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("'Why.'\ndef f(x):\n  'What.'\n  return (x+0,  # why\n f'{x:>4}',)", True),
        ('def f(x): return x + 1, f"{x:>4}"', False),
        ('def f(x): return x + 0.0, f"{x:>4}"', False),
        ('def f(x): return x - 0, f"{x:>4}"', False),
        ('def f(x): return x + 0, f"{x:>5}"', False),
    ],
)
def test_only_real_edits_change_a_hash(text, same):
    original = fingerprint.syntax_hash('def f(x): return x + 0, f"{x:>4}"')
    assert (fingerprint.syntax_hash(text) == original) == same


def test_the_cache_hides_no_edit_and_survives_damage_and_full_disks(tmp_path, monkeypatch):
    package = copytree(PACKAGE, tmp_path / "edgechaos")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    head = "from edgechaos.kernels.jit import helper, kernel\n"
    (package / "outer.py").write_text(
        f"{head}from edgechaos.inner import g\n@kernel\ndef f(): return g()"
    )
    script = "from edgechaos.outer import f; print(f(), len(f.stats.cache_hits))"

    def result():
        return subprocess.check_output(
            [sys.executable, "-B", "-c", script], cwd=tmp_path, text=True
        ).split()

    (package / "inner.py").write_text(f"{head}@helper\ndef g(): return 1")
    assert [result(), result()] == [["1", "0"], ["1", "1"]]
    (package / "inner.py").write_text(f"{head}@helper\ndef g(): return 2")
    assert result() == ["2", "0"]

    for path in (tmp_path / "cache").rglob("f.*"):  # damaged, and mended
        path.write_bytes(path.read_bytes()[:-900] + bytes(900))
    assert [result(), result()] == [["2", "0"], ["2", "1"]]
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(package / "inner.py"))  # not even root can write
    assert result() == ["2", "0"]
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "full"))
    script = f"import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (99, 99)); {script}"
    assert result() == ["2", "0"]
    assert not [path for path in (tmp_path / "full").rglob("*") if path.is_file()]


def test_a_full_disk_is_reported_with_the_path(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(OSError, match=r"No space left on device: .*/table\.parquet"):
        store.write(tmp_path / "table.parquet", {"x": [1]}, {})
    assert list(tmp_path.iterdir()) == []
