; Opens the window with no console, under the program's own name and icon.
!include "common.nsh"
!include "FileFunc.nsh"
Icon "${STAGE}/otplanner.ico"
SilentInstall silent

Section
  ${GetParameters} $0
  Exec '"$EXEDIR\runtime\pythonw.exe" -B -m otplanner $0'
  IfErrors 0 +2
    MessageBox MB_ICONSTOP "otplanner's files are incomplete. Install it again, or unpack the whole zip file."
SectionEnd
