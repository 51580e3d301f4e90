"""How far the results lie from the reference cases: python benchmarks/accuracy.py"""

import json
from pathlib import Path

from common import CASES

import otplanner


def gaps(path: Path) -> dict[str, float]:
    wanted = json.loads(path.with_suffix(".expected.json").read_text(encoding="utf-8"))
    result = otplanner.solve(otplanner.load(path))
    demands = zip(result.demands, wanted["demands"], strict=True)
    overtime = list(zip(result.overtime, wanted["overtime"], strict=True))
    levels = [
        abs(found.critical_level[state] - level)
        for found, row in overtime
        for state, level in row.get("critical_level", {}).items()
        if level is not None
    ]
    return {
        "cost, %": 100 * abs(result.expected_cost / wanted["expected_cost"] - 1),
        "miss chance": max(abs(found.miss_probability - row["miss_probability"]) for found, row in demands),
        "chance of use": max((abs(f.use_probability - row["use_probability"]) for f, row in overtime), default=0),
        "critical level, min": max(levels, default=0),
    }


if __name__ == "__main__":
    paths = [path for path in sorted(CASES.glob("*.otplan")) if '"kind"' not in path.read_text(encoding="utf-8")]
    table = {path.stem: gaps(path) for path in paths}
    print(f"{len(table)} cases")
    for figure in table["base"]:
        worst = max(table, key=lambda name: table[name][figure])
        print(f"{figure:22} {table[worst][figure]:.4f}  ({worst})")
