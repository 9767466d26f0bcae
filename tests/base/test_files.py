import errno
import io
import os
import subprocess
import sys

import pytest

import concordant_core as cc
from concordant_core._base.files import write_whole
from concordant_core._cli.main import main
from tests.support.paths import COMMAND, EXAMPLES

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/fd and /proc")


@linux
@pytest.mark.parametrize("mode", ["ab", "wb"])
def test_out_to_standard_output_keeps_what_is_around_it(tmp_path, mode):
    words = ["sample", EXAMPLES / "bell.qasm", "--initial", "0=+", "--shots", "2", "--format", "01"]
    with (tmp_path / "log").open(mode, buffering=0) as log:
        log.write(b"before\n")
        subprocess.run([*COMMAND, *words, "--out", "/dev/stdout"], stdout=log, stderr=subprocess.DEVNULL, check=True)
        log.write(b"after\n")
    assert (tmp_path / "log").read_text() == "before\n00\n00\nafter\n"


@linux
@pytest.mark.parametrize(
    "name",
    ["/dev/fd/{}", "/proc/self/fd/{}", "/proc/thread-self/fd/{}", "/dev/./fd//{}", "descriptors/{}", "deep/second"],
)
def test_every_name_of_a_descriptor_is_written_where_it_stands(folder, name):
    with (folder / "log").open("wb", buffering=0) as log:
        (folder / "deep").mkdir()
        (folder / "descriptors").symlink_to("/dev/fd")
        (folder / "first").symlink_to(f"/dev/fd/{log.fileno()}")
        (folder / "deep/second").symlink_to("../first")
        log.write(b"a")
        with write_whole(name.format(log.fileno())) as stream:
            stream.write(b"b")
        log.write(b"c")
    assert (folder / "log").read_text() == "abc"


@linux
def test_a_descriptor_of_a_child_process_is_appended_to(tmp_path):
    (tmp_path / "log").write_text("a")
    with (
        (tmp_path / "log").open("ab") as log,
        subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=log) as child,
        write_whole(f"/proc/{child.pid}/fd/1") as stream,
    ):
        stream.write(b"b")
    assert (tmp_path / "log").read_text() == "ab"


@linux
def test_a_descriptor_that_is_only_for_reading_is_refused_and_its_file_kept(tmp_path):
    (tmp_path / "input").write_text("old")
    with (
        (tmp_path / "input").open("rb") as source,
        pytest.raises(cc.InputError, match="cannot write the file"),
        write_whole(f"/dev/fd/{source.fileno()}") as stream,
    ):
        stream.write(b"new")
    assert (tmp_path / "input").read_text() == "old"


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
def test_a_link_to_an_ordinary_file_has_that_file_replaced(tmp_path):
    (tmp_path / "file").write_text("old and long")
    (tmp_path / "link").symlink_to("file")
    with write_whole(tmp_path / "link") as stream:
        stream.write(b"new")
    assert ((tmp_path / "file").read_text(), (tmp_path / "link").is_symlink()) == ("new", True)


@pytest.mark.parametrize(("platform", "status", "lines"), [("win32", 141, 0), ("linux", 2, 1)])
def test_an_invalid_argument_is_a_closed_pipe_on_windows_alone(folder, monkeypatch, capsys, platform, status, lines):
    class Closed(io.StringIO):
        def write(self, text):
            patch.setattr(sys, "platform", platform)
            raise OSError(errno.EINVAL, "Invalid argument")

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Closed())
        assert main(["check", str(EXAMPLES / "bell.qasm")]) == status
    assert capsys.readouterr().err.count("\n") == lines
