"""The whole analysis of a pwcmp table, bootstrap and all, against one probit regression in statsmodels.

python experiments/benchmark_study.py ../shared/data/paired/lf_quality_pwcmps.csv
"""

import sys

from bench import OUTPUT, PRINTMAP, race

ONE_FIT = """
import sys, pandas as pd
from statsmodels.discrete.discrete_model import Probit
table = pd.read_csv(sys.argv[1], dtype=str)
a, b = (pd.get_dummies(table[f"dist_type{n}"] + table[f"dist_level{n}"], dtype=float) for n in (1, 2))
Probit(table["selected"] == "1", a.sub(b, fill_value=0).iloc[:, 1:]).fit(disp=False)
"""

if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    analyze = [*PRINTMAP, "study", "analyze", sys.argv[1]]
    commands = {
        "statsmodels: one pooled fit, no bootstrap": [sys.executable, "-c", ONE_FIT, sys.argv[1]],
        "study analyze": analyze,
        "study analyze --report": [*analyze, "--report", OUTPUT / "study.html", "--force"],
    }
    race(commands, rounds=1)
