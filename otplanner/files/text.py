"""Bytes to text, for files that mark or betray their encoding."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode_unicode(content: bytes) -> str:
    """Raises UnicodeDecodeError for a legacy code page, which the bytes alone cannot name."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    head = content[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:  # UTF-16 without a mark: Latin text is half zero bytes
        return content.decode("utf-16-be" if even > odd else "utf-16-le")
    return content.decode("utf-8-sig")
