"""Output that is redirected to a stream which is not UTF-8, as it is on Windows."""

import io
import sys
import tomllib

import pytest
from typer.testing import CliRunner

import binmate
from binmate.cli.commands import app
from tests.support import PAIR_TOML, pair, write

ENCODINGS = ["cp1252", "ascii"]


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_no_sign_or_name_is_lost(encoding):
    write("pair.toml", PAIR_TOML)
    stock = [f"--set=components.{name}.stock.counts=[0,1,2,2,1,0]" for name in ("hole", "shaft")]
    flags = ["plan", "pair.toml", *stock, "--set=name=축", "--no-report"]
    whole, narrow = (CliRunner(own).invoke(app, flags).stdout for own in ("utf-8", encoding))
    assert "−2" in whole
    assert "?" not in narrow
    assert "-2" in narrow
    assert narrow.startswith("\\ucd95")


@pytest.mark.parametrize("encoding", [*ENCODINGS, "utf-8"])
def test_the_line_to_paste_names_the_very_file_and_column(encoding):
    column = "Größe − 轴 🔩"
    file = write("Maße−轴.csv", f"{column}\n1.1\n1.2\n1.4\n")
    printed = CliRunner(encoding).invoke(app, ["fit", file, "--no-report"]).stdout_bytes
    (line,) = (own for own in printed.splitlines() if own.startswith(b"size = "))
    size = tomllib.loads(line.decode("utf-8"))["size"]
    assert (size["column"], size["file"].rpartition("/")[2]) == (column, file)


def test_a_result_can_be_printed_from_python(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252")
    result = binmate.plan(pair(stock={"counts": [0, 1, 2, 2, 1, 0]}))
    monkeypatch.setattr(sys, "stdout", stream)
    print(result, flush=True)
    assert b"-2" in stream.buffer.getvalue()
