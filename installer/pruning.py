"""What the program never loads, and so is not shipped."""

import re
from pathlib import Path

QT_MODULES = ("Core", "Gui", "Widgets", "PrintSupport", "Svg", "OpenGL", "OpenGLWidgets")
QT_PLUGINS = ("platforms/qwindows", "platforms/qoffscreen", "imageformats/qsvg", "iconengines/qsvgicon")
UNUSED_SCIPY = (
    "cluster",
    "datasets",
    "differentiate",
    "fftpack",
    "integrate",
    "interpolate",
    "io",
    "misc",
    "ndimage",
    "odr",
    "signal",
    "stats",
)
_QT_KEPT = re.compile(
    rf"packages/PySide6/(Qt6?({'|'.join(QT_MODULES)})\.(dll|pyd)|plugins/({'|'.join(QT_PLUGINS)})\.dll"
    r"|pyside6\.abi3\.dll|(msvcp|vcruntime|concrt)[^/]*\.dll|_[^/]*\.py|support/.*\.py)"
)
_UNUSED = re.compile(
    r".*/(tests|__pycache__)/.*|.*\.(pyi|pxd|pyx|lib|h|c|cpp|a|whl)|packages/bin/.*"
    rf"|packages/scipy/({'|'.join(UNUSED_SCIPY)})/.*|packages/numpy/(distutils|_core/include|random/_examples)/.*"
    r"|packages/numba/(pycc|np/ufunc/(tbb|omp)pool)[./].*"
    r"|packages/pyqtgraph/(examples|opengl|jupyter)/.*|runtime/(_ssl\.pyd|libssl.*|_?sqlite3\..*)"
    r"|packages/babel/(messages/.*|locale-data/(?!(root|de|fr|es)\.dat).*\.dat)"
    r"|packages/[^/]*\.dist-info/(direct_url\.json|RECORD)"
)


def is_shipped(path: str) -> bool:
    """For a path within the staged folder, with forward slashes."""
    return not _UNUSED.fullmatch(path) and (not path.startswith("packages/PySide6/") or bool(_QT_KEPT.fullmatch(path)))


def prune(stage: Path) -> None:
    for path in sorted(stage.rglob("*"), reverse=True):
        if path.is_file() and not is_shipped(path.relative_to(stage).as_posix()):
            path.unlink()
        elif path.is_dir() and not any(path.iterdir()):
            path.rmdir()
