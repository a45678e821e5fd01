#!/usr/bin/env bash
# Installs a wheel in a Python for Windows, and runs pytest on it under Wine. `make test-windows` calls this.
#   scripts/test_windows.sh HOST_PYTHON WINDOWS_PYTHON WHEEL [ARGUMENTS OF PYTEST]
set -euo pipefail
host_python=$1 python=$(realpath "$2") wheel=$3
shift 3
work=$(dirname "$python")
packages=$python/Lib/site-packages

install() {
    "$host_python" -m pip install -q --disable-pip-version-check --no-compile --upgrade --target "$packages" \
        --platform win_amd64 --python-version 3.11 --only-binary=:all: "$@"
}
# pip here does not see what only Windows needs, so that is named. Only NumPy 1 has been tried under Wine.
[ -e "$packages/pytest" ] || install "$wheel[record,lsp]" pytest hypothesis pandas psutil 'numpy<2' colorama tzdata
install --no-deps "$wheel"

# The tests find the package beside them, so the copy gets the compiled modules too.
rm -rf "$work/copy" && mkdir "$work/copy"
git ls-files -co --exclude-standard | tar cf - -T - | tar xf - -C "$work/copy"
(cd "$packages" && find cspl -name '*.pyd' -exec cp --parents {} "$work/copy" \;)
cd "$work/copy"

export WINEPREFIX=$work/prefix WINEDEBUG=-all WINEDLLOVERRIDES="mscoree=;mshtml="
WINEPATH="$(winepath -w "$python");$(winepath -w "$python/Library/bin")"
export WINEPATH
wine winecfg -v win10
# Under Wine, Python starts only if its streams are pipes or a terminal.
wine "$python/python.exe" -m cspl --version </dev/null 2>&1 | cat
wine "$python/python.exe" -m pytest -q -rsf --continue-on-collection-errors "$@" </dev/null 2>&1 | cat
