"""Draws the program's icon as a Windows .ico file: icon.py TARGET. Needs the project's Python."""

import struct
import sys
from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from otplanner.files.resources import ICON

SIZES = (16, 24, 32, 48, 64, 256)


def picture(size: int) -> bytes:
    image, buffer = QImage(size, size, QImage.Format.Format_ARGB32), QBuffer()
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICON)).render(painter)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def main(target: Path) -> None:
    """Qt's own writer puts only one size in a file."""
    pictures = [picture(size) for size in SIZES]
    directory, offset = struct.pack("<3H", 0, 1, len(SIZES)), 6 + 16 * len(SIZES)
    for size, content in zip(SIZES, pictures, strict=True):
        directory += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(content), offset)
        offset += len(content)
    target.write_bytes(directory + b"".join(pictures))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
