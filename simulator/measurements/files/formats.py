"""A file's bytes, and which format they are in. Formats that are not read are refused by name."""

import re
import stat
from pathlib import Path

from simulator import ceilings
from simulator.errors import InputError

ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # .xls, and any workbook with a password
_QDAS_SUFFIXES = (".dfq", ".dfd", ".dfx")
_QDAS_START = re.compile(
    r"\s*(?:K(?:0100|100[12]) +\S+\s*\nK\d{4}|K[012]\d{3}/\d+\s|[^\n]*\d[\x0f\x14])"
)

EXPORT = "Export the results as a table (CSV or xlsx) or as Q-DAS .dfq."
_SAVE = "Open it in a spreadsheet program, and save it as xlsx or CSV."
# How a file begins, what it then is, and what to do.
_FOREIGN_BYTES = (
    (rb"%PDF-", "a PDF report", EXPORT),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "a picture", EXPORT),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|\xfd7zXZ", "a compressed archive", "Unpack it first."),
    (rb"PAR1\x15", "a Parquet file", EXPORT),
    (rb"SQLite format 3|\0\x01\0\0Standard (?:Jet|ACE)", "a database", EXPORT),
)
_FOREIGN_TEXT = (
    (r"(?=<).*<(?:\w+:)?QIFDocument", "a QIF document", EXPORT),
    (r"(?=<).*(?:office:spreadsheet|opendocument:xmlns)", "a spreadsheet saved as XML", _SAVE),
    (r"(?=<).*<(?:!doctype html|html|table)[\s>]", "a web page (HTML)", _SAVE),
    (r"<\?xml|<[\w:]+(?: [^<>]*)?>\s*<\w", "an XML document", EXPORT),
    (r'(?:\[\s*)?\{\s*"[^"]*"\s*:', "a JSON document", EXPORT),
    (r"\{\\rtf", "an RTF report", EXPORT),
    (r"(?:\$\$[^\n]*\s+)*(?:FILNAM|DMISMN) ?/", "a DMIS report", EXPORT),
    (r"ISO-10303-21;", "a STEP model", EXPORT),
)


def load(path: Path) -> bytes:
    """The bytes of a file that may hold measurements."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise InputError(f"{path}: this is {kind}. Name a measurement file.")
        if status.st_size > ceilings.MAX_FILE_BYTES:
            raise InputError(
                f"{path}: the file has {status.st_size / 1e6:,.0f} MB, past the limit of "
                f"{ceilings.MAX_FILE_BYTES / 1e6:g} MB. Export fewer rows or columns."
            )
        data = path.read_bytes()
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and folder.") from None
    except (OSError, ValueError) as error:  # ValueError: a name that no file can have
        raise InputError(
            f"{path}: the file cannot be read ({getattr(error, 'strerror', error)}). "
            "Check its name and permissions, and close it in other programs."
        ) from None
    for start, kind, mend in _FOREIGN_BYTES:
        if re.match(start, data):
            raise not_read(str(path), kind, mend)
    # Some gauges pad the fields of a Q-DAS file with zero bytes, which mark other files as binary.
    if re.match(rb"(?:\xef\xbb\xbf)?\s*K[012]\d{3}[ /]", data):
        return data.replace(b"\0", b" ")
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, _OLD_OFFICE))


def is_qdas(path: Path, start: str) -> bool:
    return path.suffix.lower() in _QDAS_SUFFIXES or bool(_QDAS_START.match(start))


def refuse_foreign_text(start: str, source: str) -> None:
    for pattern, kind, mend in _FOREIGN_TEXT:
        if re.match(pattern, start.lstrip(), re.DOTALL | re.IGNORECASE):
            raise not_read(source, kind, mend)


def not_read(source: str, kind: str, mend: str) -> InputError:
    return InputError(f"{source}: this is {kind}, which binmate does not read. {mend}")
