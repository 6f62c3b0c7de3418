#!/usr/bin/env bash
# Installs a real VS Code workbench (code-server) into .workbench, and the Chromium that drives it.
set -euo pipefail
cd "$(dirname "$0")/.."
version=4.100.3

if ! command -v chromium >/dev/null || ! command -v rg >/dev/null; then
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update
  $as_root apt-get install -y chromium ripgrep
fi
[ "$(cat .workbench/installed 2>/dev/null)" = "$version" ] && exit 0

rm -rf .workbench
mkdir .workbench
cd .workbench
echo '{}' >package.json
# The install scripts download binaries, so they are skipped and the native modules built here.
npm install --ignore-scripts --save-exact "code-server@$version"
npm_config_build_from_source=true npm rebuild argon2
(
  cd node_modules/code-server/lib/vscode
  npm install --omit=dev --ignore-scripts
  npm rebuild @vscode/spdlog native-watchdog
  (cd node_modules/node-pty && npx -c 'node-gyp rebuild')
  (cd extensions && npm install --omit=dev --ignore-scripts)
  mkdir -p node_modules/@vscode/ripgrep/bin
  ln -sf "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
)
echo "$version" >installed
