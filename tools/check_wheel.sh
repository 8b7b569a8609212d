#!/usr/bin/env bash
# Install a wheel into a clean environment outside the checkout, and use it as a user would.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Without .venv, which make may be building at this moment.
PATH=${PATH#"$PWD/.venv/bin:"} "${1:-python3}" -m venv "$scratch/env"
"$scratch/env/bin/python" -m pip --quiet install --upgrade pip  # which is much quicker
"$scratch/env/bin/pip" --quiet wheel --no-deps -w "$scratch" .
cd "$scratch"
export PATH="$scratch/env/bin:/usr/bin:/bin"
# Compile only what is imported, and only once.
unset PYTHONDONTWRITEBYTECODE
python -m pip --quiet install --no-compile ./*.whl
ordinal-lib reproduce tutorial --only 08 -p file "$OLDPWD/data/gss_happiness.csv" \
  -p method direct -p sensitivity false
grep -F 'The distributions differ' tutorial/output/tables/08_paragraph.txt
test -s tutorial/output/figures/08_result.pdf
ordinal-lib compare tutorial/data/gss_happiness.csv --method direct --report report.html >said.txt
grep -F 'The distributions differ' said.txt
test -s report.html
# One small function is enough to show that an installed copy can compile.
python -c 'import ordinal_lib as ol; x = ol.Sample([1, 1])
assert ol.ConfidenceRegion(x, x).deviance(x.shares, x.shares) == 0'
echo "The wheel works."
