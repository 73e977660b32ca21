#!/usr/bin/env bash
# Exports simulated sessions as CSV and as Parquet, and checks that pandas and pyarrow read the same tables from both.
# Needs micromamba, to install those from conda-forge.
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=tests/install.sh
. tests/install.sh
prepare_executable
install_conda parquet pandas pyarrow-core libparquet

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Long enough for the beats to fill more than one row group.
"$TESTED_EXECUTABLE" simulate --scenario gradual-idh --minutes 150 --out "$work/in/falls"
"$TESTED_EXECUTABLE" simulate --scenario ring-off --minutes 40 --seed 2 --out "$work/in/gaps"
for format in csv parquet; do
  "$TESTED_EXECUTABLE" study export "$work/in" --format "$format" --out "$work/$format"
done

python - "$work" <<'END'
import sys

import pandas as pd
import pyarrow.parquet as pq

work = sys.argv[1]
for name, columns in pd.read_csv(f"{work}/parquet/dictionary.csv").groupby("table"):
    parquet = pq.ParquetFile(f"{work}/parquet/{name}.parquet")
    table = parquet.read().to_pandas()
    csv = pd.read_csv(f"{work}/csv/{name}.csv")
    assert list(table) == list(csv) == list(columns.column)
    for column, kind in zip(columns.column, columns.type):
        if kind == "number":
            pd.testing.assert_series_equal(table[column], csv[column].astype(float), rtol=1e-8, atol=0)
        else:
            assert list(table[column].fillna("")) == list(csv[column].astype(object).fillna("")), column
    print(f"{name}: {len(table)} rows in {parquet.num_row_groups} row groups agree")
END
