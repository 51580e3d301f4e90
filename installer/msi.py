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
    for statement in _PATH_ENTRY:
        run("msibuild", target, "-q", statement)
    return target
