import codecs

import numpy as np
import pytest

from simulator.errors import InputError
from simulator.measurements import decoding
from simulator.measurements.decoding import open_text


def decode(data, source):
    text = open_text(data, source)
    assert "".join(text.lines()) == text.whole()
    return text.whole(), text.encoding, text.guessed


TEXT = 'name = "Bohrung Ø35"\nunit = "µm"\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_byte_order_mark_decides(encoding):
    assert decode(("\ufeff" + TEXT).encode(encoding), "f") == (TEXT, encoding, False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_unicode_without_a_mark(encoding):
    assert decode(TEXT.encode(encoding), "f") == (TEXT, encoding, False)


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("cp1252", "size [µm]"),
        ("cp1252", "Ø;±µm"),
        ("cp1252", "Ø 35 ±0.01;20 °C"),
        ("cp1252", "Größe;Länge;Prüfer"),
        ("cp1252", "Pièce;Diamètre;Côté;Cœur"),
        ("cp1252", "Nº;Diámetro;Medição"),
        ("cp1252", "Määrä;Mått"),
        ("cp1251", "Номер;Диаметр, мм"),
        ("cp1251", "диаметр"),
        ("cp1251", "НОМЕР;ДИАМЕТР ОТВЕРСТИЯ"),
        ("cp1250", "Číslo dílu;Průměr"),
        ("cp1250", "Część;Średnica wałka"),
        ("cp1250", "Wałek;Długość"),
        ("gbk", "编号,直径"),
        ("gbk", "零件编号,测量值,备注"),
        ("gbk", "直径"),
        ("shift_jis", "番号,直径"),
        ("shift_jis", "シリアル,測定値"),
    ],
)
def test_a_short_file_in_a_legacy_code_page(encoding, header):
    text = header + "\n1;35,003\n2;35,004\n"
    assert decode(text.encode(encoding), "f")[::2] == (text, True)


@pytest.mark.parametrize("data", [b"a\r\nb\r\n", b"a\rb\r", b"a\r\r\nb\r\r\n", b"a\r\nb\r\n\x1a"])
def test_line_ends(data):
    assert decode(data, "f")[0] == "a\nb\n"


@pytest.mark.parametrize(
    "data", [np.random.default_rng(0).bytes(2000), bytes(64), b"size\n35.0\0\n", b"\1\2\3\4" * 9]
)
def test_binary_data_is_refused(data):
    with pytest.raises(InputError, match=r"photo\.csv: this is binary"):
        decode(data, "photo.csv")


def test_text_that_belies_its_mark_is_refused():
    with pytest.raises(InputError, match="damaged at byte 6"):
        decode(codecs.BOM_UTF8 + b"ab\xb5m", "f")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_pieces_may_end_anywhere(monkeypatch, encoding, end):
    text = "Größe;µm\n" + "".join(f"Ø{number};1\n" for number in range(20))
    for size in range(1, 9):
        monkeypatch.setattr(decoding, "_PIECE", size + 11)
        assert decode(text.replace("\n", end).encode(encoding), "f")[0] == text
