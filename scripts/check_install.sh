#!/usr/bin/env bash
# Install the committed project from a wheel and from git, each in a new environment and folder.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH # it could lead back to the checkout
export TQDM_DISABLE=1 # on a slow machine, a bar would change a notebook's output
export PIP_CONSTRAINT="file://${project// /%20}/scripts/tested.txt"
cp -r "$project/tests" .
tools=(nbval playwright psutil)

for route in wheel git; do
    "${PYTHON:-python3}" -m venv "$route"
    python="$work/$route/bin/python"
    if [ "$route" = wheel ]; then
        "$python" -m pip wheel --quiet --no-deps --wheel-dir dist "$project"
        "$python" -m pip install --quiet dist/*.whl "${tools[@]}"
    else
        "$python" -m pip install --quiet "git+file://$project" "${tools[@]}"
    fi
    # The page as served, and in a browser from an upload to both downloads.
    "$python" -m pytest -q -ra -o markers=slow tests/plant/page/test_serving.py tests/plant/page/test_page.py -k "needs_the_token or the_example or a_reload"
    "$route/bin/cellkit" walkthrough --output "$route.html"
    "$python" -m cellkit course "$route course"
    # The two routes give the same files, so the second runs only the first notebook.
    notebooks=$([ "$route" = wheel ] && echo notebooks || echo notebooks/01_worked_example.ipynb)
    (cd "$route course" && PATH="$work/$route/bin:$PATH" "$python" -m pytest -q --nbval-lax --nbval-current-env "$notebooks")
done
