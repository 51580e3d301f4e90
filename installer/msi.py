"""The per-machine .msi, for a managed roll-out."""

from pathlib import Path

from tools import HERE, Release, files_in, run

# wixl cannot write this table, which puts the command on the PATH and takes it off again.
_PATH_ENTRY = (
    "CREATE TABLE `Environment` (`Environment` CHAR(72) NOT NULL, `Name` CHAR(255) NOT NULL LOCALIZABLE, "
    "`Value` CHAR(255) LOCALIZABLE, `Component_` CHAR(72) NOT NULL PRIMARY KEY `Environment`)",
    "INSERT INTO `Environment` (`Environment`, `Name`, `Value`, `Component_`) "
    "VALUES ('Path', '=-*PATH', '[~];[INSTALLDIR]bin', 'Shell')",
    "INSERT INTO `InstallExecuteSequence` (`Action`, `Sequence`) VALUES ('RemoveEnvironmentStrings', 3300)",
    "INSERT INTO `InstallExecuteSequence` (`Action`, `Sequence`) VALUES ('WriteEnvironmentStrings', 5200)",
)
# Nor this one. Without the program's own ID on its shortcut, pinning the window to the taskbar would pin Python.
_SHORTCUT_ID = (
    "CREATE TABLE `MsiShortcutProperty` (`MsiShortcutProperty` CHAR(72) NOT NULL, `Shortcut_` CHAR(72) NOT NULL, "
    "`PropertyKey` CHAR(255) NOT NULL, `PropVariantValue` CHAR(255) NOT NULL PRIMARY KEY `MsiShortcutProperty`)",
    "INSERT INTO `MsiShortcutProperty` (`MsiShortcutProperty`, `Shortcut_`, `PropertyKey`, `PropVariantValue`) "
    "VALUES ('AppId', 'StartMenu', 'System.AppUserModel.ID', 'otplanner')",
)
UPGRADE_CODE = "{5B0C7E1A-93D4-4F6B-8A27-6E1D40C9B3F5}"
_BOTH_ENDS_INCLUDED = 256 + 512


def _replacing(version: str) -> tuple[str, ...]:
    """wixl drops IncludeMaximum, and a second build of one version would then install beside the first."""
    return (
        "INSERT INTO `Upgrade` (`UpgradeCode`, `VersionMin`, `VersionMax`, `Attributes`, `ActionProperty`) "
        f"VALUES ('{UPGRADE_CODE}', '0.0.0', '{version}', {_BOTH_ENDS_INCLUDED}, 'OLDERFOUND')",
        "UPDATE `Property` SET `Value` = 'NEWERFOUND;OLDERFOUND' WHERE `Property` = 'SecureCustomProperties'",
    )


def build_msi(stage: Path, release: Release, target: Path) -> Path:
    listing, files = "".join(f"{stage / path}\n" for path in files_in(stage)), stage.parent / "files.wxs"
    heat = [
        "--prefix",
        f"{stage}/",
        "--directory-ref",
        "INSTALLDIR",
        "--component-group",
        "Files",
        "--var",
        "var.Stage",
        "--win64",
    ]
    files.write_text(run("wixl-heat", *heat, input=listing), encoding="utf-8")
    variables = {"Stage": stage.name, "Version": release.version, "Title": release.title, "Win64": "yes"}
    definitions = [word for name, value in variables.items() for word in ("-D", f"{name}={value}")]
    run(
        "wixl", "-a", "x64", *definitions, "-o", target, HERE / "product.wxs", files, cwd=stage.parent
    )  # it takes no absolute Stage
    for statement in (*_PATH_ENTRY, *_SHORTCUT_ID, *_replacing(release.version)):
        run("msibuild", target, "-q", statement)
    return target
