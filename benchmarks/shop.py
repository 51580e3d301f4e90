"""Twenty presses like the plant with its overtime rules, and four crews."""

import gc
from datetime import datetime
from pathlib import Path

from common import case, report

from otplanner.analysis.shop.presses import Press, solve_presses
from otplanner.analysis.shop.sharing import share_crews
from otplanner.engine.monitor import Monitor
from otplanner.plan.convert import to_data, to_plan
from otplanner.plan.shop import Crews, Shop
from otplanner.report.shop.overview import overview_of

SHOP = Shop(format="otshop", version=1, presses=(), crews=(Crews(presses=4),))


def presses() -> list[Press]:
    data = to_data(case("plant-rules"))
    parts = [[part | {"mttr": part["mttr"] * (0.9 + n / 50)} for part in data["parts"]] for n in range(20)]
    return [
        Press(Path(f"Press {n}"), to_plan(data | {"name": "", "parts": each})) for n, each in enumerate(parts, start=1)
    ]


def page(*, whole: bool) -> None:
    solved = solve_presses(presses(), Monitor())
    overview_of(SHOP, solved, share_crews(SHOP, solved, Monitor()) if whole else None, datetime.now().astimezone())


if __name__ == "__main__":
    page(whole=False)
    gc.freeze()  # as the window does
    report("20 presses: their rows", lambda: page(whole=False), turns=7)
    report("20 presses: the shop's cost as well", lambda: page(whole=True))
