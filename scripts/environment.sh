# Sourced by the other scripts: moves to the checkout and keeps .venv installed.
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# install_wearline [EXTRAS [PIP_OPTION...]]: does nothing while pyproject.toml is unchanged.
install_wearline() {
    local python="${PYTHON:-python3}" stamp=".venv/installed-${1:-plain}"
    if [ ! -x .venv/bin/python ]; then
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' || {
            echo "Wearline needs Python 3.11 or later. Set PYTHON to one." >&2
            exit 1
        }
        "$python" -m venv .venv
    fi
    if ! cmp -s pyproject.toml "$stamp"; then
        echo "Installing Wearline into .venv ..." >&2
        .venv/bin/python -m pip install --quiet "${@:2}" --editable ".${1:+[$1]}"
        cp pyproject.toml "$stamp"
    fi
}
