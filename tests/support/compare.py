"""The tolerances within which results must meet the reference cases."""

import pytest

FIXED = {"miss_probability": 0.003, "use_probability": 0.01}
RELATIVE = {
    "critical_level": (1.0, 0.002),
    "expected_shortfall": (0.1, 0.05),
    "expected_minutes": (1.0, 0.06),
    "quantities": (6.0, 0.03),
}
CHECKED_ELSEWHERE = {"static", "policies", "bands_when_down"}


def assert_matches(found, wanted, total, path=()):
    if isinstance(wanted, dict):
        for key in wanted.keys() - CHECKED_ELSEWHERE:
            assert_matches(found[key], wanted[key], total, (*path, key))
    elif isinstance(wanted, list):
        for index, pair in enumerate(zip(found, wanted, strict=True)):
            assert_matches(*pair, total, (*path, index))
    elif wanted is None:
        assert found is None, path
    else:
        least, share = next((RELATIVE[key] for key in path if key in RELATIVE), (0, 0.005))
        allowed = 0.02 * total if "cost_parts" in path else FIXED.get(path[-1], max(least, share * abs(wanted)))
        assert found == pytest.approx(wanted, abs=allowed), path
