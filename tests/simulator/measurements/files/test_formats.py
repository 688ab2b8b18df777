import io
import zipfile

import pytest

from simulator.errors import InputError


def archive(name):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as packed:
        packed.writestr(name, "size\n1.5\n")
    return data.getvalue()


FOREIGN = {
    "PDF": b"%PDF-1.7\n1 0 obj\n",
    "QIF": '<?xml version="1.0"?>\n<QIFDocument>\n<Value>20.006</Value>\n'.encode("utf-16"),
    "XML document": "<results>\n <size>20.006</size>\n</results>\n",
    "HTML": "<html><table><tr><td>20.006</td></tr></table></html>",
    "JSON": '[\n {"id": "A1", "size": 20.006}\n]',
    "DMIS": "FILNAM/'pin'\nFA(C1)=FEAT/CIRCLE,INNER,CART,0,0,0,0,0,1,20.006\n",
    "picture": b"\x89PNG\r\n",
    "zip archive": archive("parts.csv"),
    "text document": archive("word/document.xml"),
    "block report": "".join(f"Pin {n}\n  X =  {n}.50\n  Dia =  6.00{n}\n" for n in range(3)),
}


@pytest.mark.parametrize("kind", FOREIGN)
def test_a_known_format_is_named_with_what_to_do(read, kind):
    with pytest.raises(InputError, match=f"this is .*{kind}.* does not read. (Export|Unpack|Open)"):
        read(FOREIGN[kind])


@pytest.mark.parametrize(
    "text",
    ["<b>id</b>,size\nA1,6.001\nA2,6.002\n", "Dia = 6.001\nDia = 6.002\n", "K1 6.001\nK2 6.002\n"],
)
def test_tables_that_resemble_them(read, text):
    assert read(text).values.tolist() == [6.001, 6.002]
