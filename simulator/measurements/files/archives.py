"""An xlsx or ods archive, made ready for calamine.

calamine gives each cell's bare value. So #DIV/0! and a formula that was never worked out would pass
for empty cells, and the id 007 for 7. Such cells are turned into text here, as a user sees them.
"""

import io
import re
import zipfile
from pathlib import PurePosixPath
from xml.etree import ElementTree

from simulator import ceilings
from simulator.errors import InputError
from simulator.measurements.files import formats

MOST_CELLS = 50_000_000  # calamine holds every cell between the first and the last filled one

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\b[^<>]*?\br="([A-Z]+)(\d+)"[^<>]*(?<!/)>')
_FORMULA_CELL = re.compile(
    rb"<c\b(?P<attributes>[^<>]*)><f\b[^<>]*?(?:/>|>(?P<formula>[^<>]*)</f>)"
    rb"(?:<v ?/>|<v>(?P<result>[^<>]*)</v>)?</c>"
)
_TYPE = re.compile(rb' t="\w+"')
_ODS_NAMESPACE = re.compile(
    rb'xmlns:(\w+)="urn:oasis:names:tc:opendocument:xmlns:(office|table|text|style):1\.0"'
)
_ODS_ERROR = re.compile(rb' office:string-value="" calcext:value-type="error"')
_ODS_PADDED = re.compile(rb'"float" office:value="\d+"(?=[^<>]*><text:p>0\d+</text:p>)')


def prepared(data: bytes, source: str) -> tuple[bytes, set[str]]:
    """The workbook to read, and the names of those sheets that are too large to."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than an entry declares, so the declared sizes can be trusted.
        size = sum(entry.file_size for entry in archive.infolist())
        if size > ceilings.MAX_FILE_BYTES:
            raise InputError(
                f"{source}: the workbook unpacks to {size / 1e6:,.0f} MB, past the limit of "
                f"{ceilings.MAX_FILE_BYTES / 1e6:g} MB. Save the sheet you need as CSV."
            )
        parts = {name.replace("\\", "/"): archive.read(name) for name in archive.namelist()}
    too_large: set[str] = set()
    if b"spreadsheet" in parts.get("mimetype", b""):
        parts["content.xml"] = _plain_ods(parts["content.xml"])
    elif "xl/workbook.xml" in parts:
        too_large = _prepare_xlsx(parts)
    elif "xl/workbook.bin" in parts:
        raise formats.not_read(source, "a binary workbook (xlsb)", "Save it as xlsx or CSV.")
    elif "word/document.xml" in parts or "mimetype" in parts:
        raise formats.not_read(source, "a text document", formats.EXPORT)
    elif "Index/Document.iwa" in parts:
        raise formats.not_read(source, "a Numbers document", "Export it as xlsx or CSV.")
    else:
        raise formats.not_read(source, "a zip archive", "Unpack it first.")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue(), too_large


def _plain_ods(content: bytes) -> bytes:
    # calamine knows elements by their usual prefixes, although a file may choose others.
    for own, usual in _ODS_NAMESPACE.findall(content[:10_000]):
        if own != usual:
            content = re.sub(rb"(?<=[</\s])%s:" % own, usual + b":", content)
    return _ODS_PADDED.sub(b'"string"', _ODS_ERROR.sub(b"", content))


def _prepare_xlsx(parts: dict[str, bytes]) -> set[str]:
    """Rewrite the sheets among the parts. Returns the names of those that are too large."""
    book = ElementTree.fromstring(parts["xl/workbook.xml"])
    links = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    unworked = any(own.get("fullCalcOnLoad") in ("1", "true") for own in book.findall("{*}calcPr"))
    digits = _padding_styles(parts.get("xl/styles.xml"))
    too_large = set()
    for sheet in book.iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        name = str(PurePosixPath("/xl", targets[link])).lstrip("/")
        if name not in parts:
            continue
        if _span(parts[name]) > MOST_CELLS:
            too_large.add(sheet.get("name", ""))
        with_errors = re.sub(rb' t="e"(?=[^<>]*>)', b' t="str"', parts[name])
        parts[name] = _with_zeros(_with_formulas(with_errors, unworked), digits)
    return too_large


def _span(sheet: bytes) -> int:
    """How many cells lie between A1 and the last filled row and column."""
    columns, rows = set(), 0
    for cell in _FILLED_CELL.finditer(sheet):
        columns.add(cell[1])
        rows = max(rows, int(cell[2]))
    places = (sum((c - 64) * 26**n for n, c in enumerate(reversed(own))) for own in columns)
    return rows * max(places, default=0)


def _with_formulas(sheet: bytes, unworked: bool) -> bytes:
    """A program that writes formulas stores no result, or 0 and a request to work them out."""
    if b"<f" not in sheet:
        return sheet
    results = {cell["result"] or b"" for cell in _FORMULA_CELL.finditer(sheet)}
    placeholders = unworked and results <= {b"", b"0"}

    def shown(cell: re.Match[bytes]) -> bytes:
        empty_text = b't="str"' in cell["attributes"]  # as from =IF(A1, B1, "")
        if not placeholders and (cell["result"] or empty_text):
            return cell[0]
        return _text_cell(cell["attributes"], b"=" + (cell["formula"] or b"..."))

    return _FORMULA_CELL.sub(shown, sheet)


def _padding_styles(styles: bytes | None) -> dict[bytes, int]:
    """The digits that each style with a number format like 000 shows."""
    root = ElementTree.fromstring(styles or b"<none/>")
    codes = {
        own.get("numFmtId"): own.get("formatCode", "") for own in root.iterfind(".//{*}numFmt")
    }
    used = (codes.get(style.get("numFmtId"), "") for style in root.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % at: len(code) for at, code in enumerate(used) if re.fullmatch("00+", code)}


def _with_zeros(sheet: bytes, digits: dict[bytes, int]) -> bytes:
    if not digits:
        return sheet

    def padded(cell: re.Match[bytes]) -> bytes:
        if _TYPE.findall(cell[1]) not in ([], [b' t="n"']):
            return cell[0]
        return _text_cell(cell[1], cell[3].zfill(digits[cell[2]]))

    styled = rb'<c\b([^<>]* s="(%s)"[^<>]*)>(?:<f\b[^<>]*(?:/>|>[^<>]*</f>))?<v>(\d+)</v></c>'
    return re.sub(styled % b"|".join(digits), padded, sheet)


def _text_cell(attributes: bytes, text: bytes) -> bytes:
    return b'<c%s t="str"><v>%s</v></c>' % (_TYPE.sub(b"", attributes), text)
