#!/usr/bin/env bash
# Installs the package into empty folders, from `npm pack` and from a git URL, and uses it as a user would.
set -euo pipefail

repo=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
server=
trap '[ -z "$server" ] || kill "$server" 2>/dev/null; rm -rf "$scratch"' EXIT

check_install() {
  mkdir "$scratch/$1" && cd "$scratch/$1"
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --no-audit --no-fund --loglevel=error "$2"
  cp "$repo"/test/package/* .

  npx tool-router serve --help | grep -q Example
  # What npx runs, started directly so that its process id is the server's.
  env -i PATH="$PATH" node_modules/.bin/tool-router serve --port 0 >serve.log &
  server=$!
  for _ in $(seq 200); do grep -q Serving serve.log && break; sleep 0.1; done
  node check-server.js "$(grep -oE 'http://[0-9.]+:[0-9]+' serve.log | head -n 1)"
  kill "$server" && wait "$server"
  server=

  echo 'where is order 1042?' | env -i PATH="$PATH" node_modules/.bin/tool-router chat --assistant assistant.ts |
    grep -q 'Order 1042 has shipped'
  "$repo/node_modules/.bin/tsc" -p .
  node out/host.js
  echo "The package works when installed from $1."
}

cd "$repo"
check_install tarball "$scratch/$(npm pack --silent --pack-destination "$scratch" | tail -n 1)"
check_install git "git+file://$repo"
