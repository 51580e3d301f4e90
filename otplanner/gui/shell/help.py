"""The offline guide and the About box."""

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QTextBrowser, QWidget

from otplanner.files.home import home
from otplanner.files.resources import guide
from otplanner.gui.common.widgets import column
from otplanner.version import __version__


def show_guide(parent: QWidget) -> None:
    dialog = parent.findChild(QDialog, "guide") or _guide(parent)
    dialog.show()
    dialog.raise_()


def _guide(parent: QWidget) -> QDialog:
    dialog, text = QDialog(parent), QTextBrowser(openLinks=False)
    dialog.setObjectName("guide")
    dialog.setWindowTitle("otplanner guide")
    text.setAccessibleName("Guide")
    text.document().setDocumentMargin(18)
    text.setMarkdown(guide())
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.close)
    dialog.setLayout(column(text, buttons, margin=8))
    dialog.resize(760, min(640, parent.height()))
    return dialog


def show_about(parent: QWidget) -> None:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("About otplanner")
    box.setIconPixmap(parent.windowIcon().pixmap(56, 56))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(
        f"otplanner {__version__}\n\nShipment risk and overtime advice for one machine that breaks down. "
        f"It works offline and sends nothing anywhere.\n\nIt uses Qt {qVersion()} under the LGPL, with pyqtgraph, "
        f"NumPy and SciPy.\n\nSettings, recovery copies and the log are in {home()}"
    )
    box.open()
