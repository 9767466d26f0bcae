import os
import runpy
from pathlib import Path

import pytest

from concordant_backends.kernel_cache import cached, private_numba_cache

pytestmark = pytest.mark.skipif(not hasattr(os, "geteuid"), reason="there is no cache on Windows")


@pytest.fixture
def base(tmp_path, monkeypatch):
    """A cache that has the code `old`."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "above/cache"))
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    assert cached("k.o", lambda: b"old") == b"old"
    return tmp_path / "above/cache"


def loaded():
    return cached("k.o", lambda: b"new")


def give_away(path, monkeypatch):
    """Let the entry seem to be another user's, which only root could bring about."""

    def disguised(real):
        def status(self, **options):
            found = real(self, **options)
            return os.stat_result((*found[:4], os.geteuid() + 1, *found[5:])) if self == path else found

        return status

    for name in ("stat", "lstat"):
        monkeypatch.setattr(Path, name, disguised(getattr(Path, name)))


@pytest.mark.parametrize(
    ("entry", "mode", "code"),
    [
        ("concordant/k.o", 0o644, b"old"),
        ("concordant/k.o", 0o664, b"new"),
        ("concordant/k.o", 0o646, b"new"),
        ("concordant", 0o755, b"old"),
        ("concordant", 0o770, b"new"),
        ("concordant", 0o1777, b"new"),
        (".", 0o777, b"new"),
        (".", 0o1777, b"old"),
        ("..", 0o775, b"new"),
    ],
)
def test_code_is_loaded_only_if_others_cannot_write_it(base, entry, mode, code):
    (base / entry).chmod(mode)
    assert loaded() == code


@pytest.mark.parametrize("entry", ["above", "above/cache", "above/cache/concordant", "above/cache/concordant/k.o"])
def test_nothing_on_the_way_may_belong_to_another_user(base, entry, tmp_path, monkeypatch):
    give_away(tmp_path / entry, monkeypatch)
    assert loaded() == b"new"


def test_a_link_and_both_its_ends_are_checked(base, tmp_path, monkeypatch):
    (tmp_path / "links").mkdir(mode=0o700)
    (link := tmp_path / "links/cache").symlink_to("../above/cache")
    monkeypatch.setenv("XDG_CACHE_HOME", str(link))
    for folder in (link.parent, base.parent):
        assert loaded() == b"old"
        folder.chmod(0o777)
        assert loaded() == b"new"
        folder.chmod(0o700)
    give_away(link, monkeypatch)
    assert loaded() == b"new"


def test_a_link_that_leads_nowhere_is_no_fault(base, tmp_path, monkeypatch):
    for name, target in (("loop", "loop"), ("dangling", "absent")):
        (tmp_path / name).symlink_to(target)
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / name))
        assert loaded() == b"new"


def test_a_link_or_a_pipe_in_the_place_of_the_file_is_replaced(base, tmp_path):
    kept = base / "concordant/k.o"
    before = kept.rename(tmp_path / "elsewhere").read_bytes()
    for plant in (lambda: kept.symlink_to(tmp_path / "elsewhere"), lambda: os.mkfifo(kept)):
        plant()
        assert (loaded(), cached("k.o", lambda: b"third")) == (b"new", b"new")
        kept.unlink()
    assert ((tmp_path / "elsewhere").read_bytes(), list(kept.parent.iterdir())) == (before, [])


def test_a_relative_path_is_never_used(base, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", "above/cache")
    assert loaded() == b"new"
    assert (tmp_path / "home/.cache/concordant/k.o").exists()
    monkeypatch.setenv("HOME", "home")
    assert cached("k.o", lambda: b"third") == b"third"


def test_a_generous_umask_does_not_spoil_the_cache(base, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "a/b"))
    before = os.umask(0)
    try:
        assert (loaded(), cached("k.o", lambda: b"third")) == (b"new", b"new")
    finally:
        os.umask(before)


def test_there_is_no_cache_where_there_are_no_owners(base, monkeypatch):
    monkeypatch.delattr(os, "geteuid")
    assert loaded() == b"new"


@pytest.mark.parametrize(("mode", "kept"), [(0o700, 1), (0o777, 0)])
def test_what_numba_caches_for_a_library_follows_the_same_rule(base, tmp_path, mode, kept):
    (tmp_path / "library.py").write_text("import numba\n@numba.njit('int64()', cache=True)\ndef f(): return 7")
    base.chmod(mode)
    with private_numba_cache():
        assert runpy.run_path(str(tmp_path / "library.py"))["f"]() == 7
    assert len(list(tmp_path.rglob("*.nbc"))) == len(list(base.rglob("*.nbc"))) == kept
