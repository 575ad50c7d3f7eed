# Sourced by the other scripts. `prepare [EXTRAS]` makes .venv match pyproject.toml.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv="$root/.venv"

prepare() {
    local extras=${1:-} stamp="$venv/installed${1:+-$1}"
    if cmp -s "$root/pyproject.toml" "$stamp"; then
        return
    fi
    if ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 10))'; then
        echo "qalgebra needs Python 3.10 or later as python3" >&2
        exit 2
    fi
    echo "Setting up $venv ..." >&2
    [ -x "$venv/bin/pip" ] || python3 -m venv "$venv" >&2 || exit 2
    "$venv/bin/pip" install --quiet --disable-pip-version-check \
        --editable "$root${extras:+[$extras]}" >&2 || exit 2
    cp "$root/pyproject.toml" "$stamp"
    cp "$root/pyproject.toml" "$venv/installed"
}
