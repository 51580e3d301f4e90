"""Files that hold no table that can be read, named for what they are."""

import re

from otplanner.tables.grid import Snag, TableError

PASSWORD = "The workbook has a password. Open it in Excel, and save a copy without one."
_FROM_EDI = "Export the release from your EDI or ERP system as a spreadsheet or CSV file."
_BY_START = (
    (rb"(ISA|GS|ST)([*|^])(00|\d{3}|[A-Z]{2})\2", f"This is an EDI message (X12), not a table. {_FROM_EDI}"),
    (rb"UNA:\+|UN[BH]\+", f"This is an EDI message (EDIFACT), not a table. {_FROM_EDI}"),
    (rb"5[15]10\d[^,;\t|\n]{100}", f"This is an EDI message (VDA), not a table. {_FROM_EDI}"),
    (rb"EDI_DC40", f"This is an EDI message (an IDoc), not a table. {_FROM_EDI}"),
    (rb"%PDF-", "This is a PDF, whose tables cannot be read safely. Ask for the report as a spreadsheet or CSV file."),
    (rb'\{\s*"|\[\s*\{', "This is JSON, not a table. Export it as a spreadsheet or CSV file."),
    (rb"\x89PNG|\xff\xd8\xff", "This is a picture. Ask for the report as a spreadsheet or CSV file."),
    (rb"\{\\rtf", "This is a word processor's document. Copy its table, and paste it into the plan."),
)


def refuse_strangers(content: bytes) -> None:
    head = content[:400].removeprefix(b"\xef\xbb\xbf").lstrip()
    for start, message in _BY_START:
        if re.match(start, head):
            raise TableError(Snag("", message))
    if content.startswith(b"\xd0\xcf\x11\xe0") and "EncryptedPackage".encode("utf-16-le") in content:
        raise TableError(Snag("", PASSWORD))
