import errno
import io
import math
import os
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest

from gfl_core import InputError, Settings
from gfl_core.cli import main
from gfl_core.commands import output
from gfl_core.exports.command import file_stem, fit_command
from tests.networks import network, save

NAMES = ("東京", "Łódź", "वर्षा", "Zürich χ", "ฝน", "Αθήνα")
FIT = ["--unit=mm", "--quantile=0.97", "--cutoff=0.5", "--lambda=0.1"]


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "雨 data [Süd]"
    folder.mkdir()
    save(replace(network(0, len(NAMES), 2000), ids=NAMES), folder)
    return folder


@pytest.fixture
def on_windows(monkeypatch):
    monkeypatch.setattr(output, "sys", type("sys", (), {"platform": "win32"}))


def redirected(monkeypatch, code_page, *words):
    """With the streams as Python sets them up on Windows."""
    streams = {
        name: io.TextIOWrapper(io.BytesIO(), code_page, errors, "\r\n", write_through=True)
        for name, errors in (("stdout", "strict"), ("stderr", "backslashreplace"))
    }
    with monkeypatch.context() as patch:
        for name, stream in streams.items():
            patch.setattr(sys, name, stream)
        try:
            status = main(list(map(str, words)))
        except SystemExit as stop:
            status = stop.code
    return status, *(stream.buffer.getvalue().decode() for stream in streams.values())


@pytest.mark.parametrize("code_page", ["cp1252", "cp932"])
def test_redirected_output_keeps_every_letter(folder, monkeypatch, code_page):
    fit = ["fit", folder / "observations.csv", *FIT]
    status, table, _ = redirected(monkeypatch, code_page, *fit)
    assert (status, "\r" in table) == (0, False)
    assert set(pd.read_csv(io.StringIO(table))["station"]) == set(NAMES)
    status, _, refusal = redirected(monkeypatch, code_page, *fit, "--leave-out=Łódź 東 χ")
    assert (status, "Łódź 東 χ" in refusal) == (2, True)


@pytest.mark.parametrize("command", ["fit", "atlas", "storm", "fetch", "inspect", "validate"])
def test_redirected_help_is_whole(monkeypatch, command):
    status, text, _ = redirected(monkeypatch, "cp932", command, "--help")
    assert (status, "--out FILE" in text) == (0, True)


def test_a_reader_that_has_had_enough_is_no_error(monkeypatch):
    class Gone(io.BytesIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(Gone()))
    with pytest.raises(BrokenPipeError):
        output.write_table(None, pd.DataFrame({"level": [1]}))


def test_wildcards_are_expanded_in_a_folder_of_any_name(folder, capsys):
    assert main(["fit", str(folder / "*.cs?"), *FIT, "--out", str(folder / "結果 1.csv")]) == 0
    table = pd.read_csv(folder / "結果 1.csv")
    assert (set(table["station"]), table["lon"].notna().all()) == (set(NAMES), True)
    assert main(["fit", str(folder / "*.txt")]) == 2
    assert "*.txt: cannot be opened" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["nul.csv", "Com1.old.csv", "rain:2020.csv", "which?.csv"])
def test_a_name_that_windows_forbids_is_refused_before_the_work(on_windows, tmp_path, name):
    output.check_destination(tmp_path / "console.nul.csv")
    with pytest.raises(InputError, match="Windows allows no file of this name"):
        output.check_destination(tmp_path / name)


def test_a_file_that_is_open_in_excel_is_refused_before_the_work(on_windows, sharing, write):
    output.check_destination(path := write("levels.csv", "old"))
    assert path.read_bytes() == b"old"
    sharing.sealed[path] = math.inf
    with pytest.raises(InputError, match="levels.csv: .* open in another program"):
        output.check_destination(path)


FILES = ["-my rain (1).csv", "東京.csv", "वर्षा.csv", "Zu\u0308rich.csv", "=ls", "007", "@a#b,c"]
OPTIONS = {"unit": "0.1mm", "column": "*", "role": ["#3=date"], "at": "-81.4,28.5"}
WORDS = ["fit", f"./{FILES[0]}", *FILES[1:]]
WORDS += ["--unit=0.1mm", "--column=*", "--role=#3=date", "--at=-81.4,28.5"]


@pytest.mark.parametrize("shell", ["sh", "zsh", "pwsh"])
def test_a_shell_passes_on_the_words_of_the_shown_command(shell, write, tmp_path):
    if not (program := shutil.which(shell)):
        pytest.skip(f"{shell} is not installed")
    write("tailfuse", '#!/bin/sh\nprintf "%s\\n" "$@"').chmod(0o700)
    command = [program, "-c", fit_command(FILES, OPTIONS, Settings())]
    environment = {**os.environ, "PATH": f"{tmp_path}:{os.defpath}"}
    said = subprocess.check_output(command, cwd=tmp_path, env=environment, encoding="utf-8")
    assert said.splitlines() == WORDS


def test_cmd_finds_nothing_to_act_on_in_the_shown_command():
    """By its documented rules: only double quotes group, and % and ! act even inside them."""
    for sign in [*map(chr, range(128)), *"“”„‘’＂"]:
        if command := fit_command([f"a{sign}b"], {}, Settings()):
            assert sign not in "%!^&|<>\"\\'`$;“”„‘’＂\r\n\t"
            words = [word.strip('"') for word in shlex.split(command, posix=False)]
            assert words == ["tailfuse", "fit", f"a{sign}b"]
    assert fit_command(["a" * 250] * 33, {}, Settings()) is None


def test_a_projects_name_keeps_its_script_in_a_file_name():
    assert [file_stem(name) for name in ("वर्षा: 2", "com¹")] == ["वर्षा_2", "com¹_project"]
