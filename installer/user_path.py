"""Adds a folder to the user's PATH, or removes it: user_path.py add|remove FOLDER.

The installer runs this because NSIS cuts long strings short, which would ruin a long PATH.
"""

import sys


def changed(path: str, folder: str, *, add: bool) -> str:
    others = [entry for entry in path.split(";") if path and entry.rstrip("\\").lower() != folder.lower()]
    return ";".join(others + [folder] * add)


if __name__ == "__main__" and sys.platform == "win32":
    import winreg

    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            old, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            old, kind = "", winreg.REG_EXPAND_SZ
        winreg.SetValueEx(key, "Path", 0, kind, changed(old, sys.argv[2], add=sys.argv[1] == "add"))
