; The per-user installer. LISTS names a file with the macros InstallFiles and RemoveFiles.
SetCompressor /SOLID lzma
SetCompressorDictSize 64
!include "common.nsh"
!include "MUI2.nsh"
!include "LogicLib.nsh"
!include "WinMessages.nsh"
!include "${LISTS}"
!ifdef SIGN
  !uninstfinalize '${SIGN} "%1"' = 0
!endif

!define APPS_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\otplanner"
!define CLASSES "Software\Classes"
!define WINDOW "$INSTDIR\otplanner-window.exe"
!define IN_USE 5

InstallDir "$LOCALAPPDATA\Programs\otplanner"
InstallDirRegKey HKCU "${APPS_KEY}" "InstallLocation"
BrandingText "${TITLE} ${VERSION}"

!define MUI_ICON "${STAGE}/otplanner.ico"
!define MUI_UNICON "${STAGE}/otplanner.ico"
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "otplanner will be removed. Your plans and settings stay."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; A running program cannot be opened for writing. Replacing half of it could cost unsaved work.
!macro RequireClosed FOLDER
  ${If} ${FileExists} "${FOLDER}\runtime\pythonw.exe"
    ${Do}
      ClearErrors
      FileOpen $1 "${FOLDER}\runtime\pythonw.exe" a
      ${IfNot} ${Errors}
        FileClose $1
        ${Break}
      ${EndIf}
      ${If} ${Cmd} `MessageBox MB_RETRYCANCEL "Close otplanner, then choose Retry." /SD IDCANCEL IDCANCEL`
        SetErrorLevel ${IN_USE}
        Quit
      ${EndIf}
    ${Loop}
  ${EndIf}
!macroend

!macro ChangePath HOW
  ExecWait '"$INSTDIR\runtime\pythonw.exe" -B "$INSTDIR\runtime\user_path.py" ${HOW} "$INSTDIR\bin"'
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

!macro RefreshFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  ; Only the older version knows which files are its own. With _?= its uninstaller can be waited for.
  ReadRegStr $0 HKCU "${APPS_KEY}" "InstallLocation"
  ${If} $0 != ""
  ${AndIf} ${FileExists} "$0\uninstall.exe"
    !insertmacro RequireClosed $0
    ExecWait '"$0\uninstall.exe" /S _?=$0'
    Delete "$0\uninstall.exe"
    RMDir $0
  ${EndIf}

  !insertmacro InstallFiles
  SetOutPath $INSTDIR
  WriteUninstaller "$INSTDIR\uninstall.exe"
  !insertmacro ChangePath add
  CreateShortcut /NoWorkingDir "$SMPROGRAMS\otplanner.lnk" "${WINDOW}" "" "$INSTDIR\otplanner.ico"

  WriteRegStr HKCU "${CLASSES}\.otplan" "" "otplanner.plan"
  WriteRegStr HKCU "${CLASSES}\otplanner.plan" "" "otplanner plan"
  WriteRegStr HKCU "${CLASSES}\otplanner.plan\DefaultIcon" "" "$INSTDIR\otplanner.ico"
  WriteRegStr HKCU "${CLASSES}\otplanner.plan\shell\open\command" "" '"${WINDOW}" "%1"'
  !insertmacro RefreshFileTypes

  WriteRegStr HKCU "${APPS_KEY}" "DisplayName" "${TITLE}"
  WriteRegStr HKCU "${APPS_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${APPS_KEY}" "DisplayIcon" "$INSTDIR\otplanner.ico"
  WriteRegStr HKCU "${APPS_KEY}" "Publisher" "The otplanner developers"
  WriteRegStr HKCU "${APPS_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${APPS_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${APPS_KEY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${APPS_KEY}" "EstimatedSize" ${KILOBYTES}
  WriteRegDWORD HKCU "${APPS_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${APPS_KEY}" "NoRepair" 1
SectionEnd

Section Uninstall
  !insertmacro RequireClosed $INSTDIR
  !insertmacro ChangePath remove
  ; File by file, never a whole folder: a user may have saved plans here.
  !insertmacro RemoveFiles
  Delete "$INSTDIR\uninstall.exe"
  RMDir $INSTDIR
  Delete "$SMPROGRAMS\otplanner.lnk"
  ReadRegStr $0 HKCU "${CLASSES}\.otplan" ""
  ${If} $0 == "otplanner.plan"
    DeleteRegKey HKCU "${CLASSES}\.otplan"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\otplanner.plan"
  !insertmacro RefreshFileTypes
  DeleteRegKey HKCU "${APPS_KEY}"
SectionEnd
