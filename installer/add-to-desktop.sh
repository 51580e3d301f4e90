#!/bin/sh
# Puts otplanner, where it now lies, in this user's menu, and has plans and shops open with it.
set -eu
folder=$(cd "$(dirname "$0")" && pwd | sed 's/[&|\\]/\\&/g')
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/mime/packages"
sed "s|@FOLDER@|$folder|" "$(dirname "$0")/otplanner.desktop" > "$data/applications/otplanner.desktop"
cat > "$data/mime/packages/otplanner.xml" <<'END'
<?xml version="1.0" encoding="utf-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-otplan"><comment>otplanner plan</comment><glob pattern="*.otplan"/></mime-type>
  <mime-type type="application/x-otshop"><comment>otplanner shop</comment><glob pattern="*.otshop"/></mime-type>
</mime-info>
END
if command -v update-mime-database > /dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database > /dev/null; then update-desktop-database "$data/applications"; fi
echo "Added $data/applications/otplanner.desktop"
