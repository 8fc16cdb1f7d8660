"""These tests are of the installed package. HALOKEEP_PROGRAM names the program that cargo built, to compare with."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

WHEELS_PROGRAM = Path(sys.executable).with_name("halokeep")


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def shell():
    def run(line, program=None):
        program = program or os.environ.get("HALOKEEP_PROGRAM", WHEELS_PROGRAM)
        return subprocess.run([program, *line.split()], capture_output=True, text=True, check=False)

    return run


@pytest.fixture
def printed(shell):
    def document(line):
        done = shell(f"{line} --json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return document


@pytest.fixture
def assert_is_file():
    def check(table, path):
        with open(path, newline="", encoding="utf-8") as file:
            header, *rows = csv.reader(file)
        assert list(table) == header and rows
        for name, cells in zip(header, zip(*rows, strict=True), strict=True):
            if table[name].dtype.kind == "U":
                assert tuple(table[name]) == cells
            else:
                np.testing.assert_array_equal(table[name], np.array([cell or "nan" for cell in cells], float))

    return check
