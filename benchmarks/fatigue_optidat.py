"""Two-block life and residual strength, predicted from OptiDAT's constant-amplitude tests.

Run as `python -m benchmarks.fatigue_optidat`. It reads the OPTIMAT BLADES project's data in place.
"""

import tempfile
from pathlib import Path

from tests.support import REFERENCE, run_study

RATIO = 0.1


def datasets(laminate: str) -> dict[str, dict[str, object]]:
    """Rows that are flagged, mostly for breaking at a tab, are kept in every dataset alike."""
    at_ratio = {"laminate": laminate, "r_ratio": RATIO}
    return {
        "lives": {"type": "fatigue", "files": REFERENCE / "optidat_sn.csv", "select": at_ratio},
        "static": {
            "type": "strengths",
            "files": REFERENCE / "optidat_static_strength.csv",
            "select": {
                "laminate": laminate,
                "mode": "tension",
                "displacement_rate_as_given": {"max": 2},
            },
        },
        "residual": {
            "type": "residual_strengths",
            "files": REFERENCE / "optidat_residual_strength.csv",
            "select": at_ratio | {"test_type": {"contains": "RSTT"}},
        },
        "blocks": {
            "type": "two_block",
            "files": REFERENCE / "optidat_md2_two_block.csv",
            "select": {"r_ratio_1": RATIO, "r_ratio_2": [RATIO, ""]},
        },
    }


def main() -> None:
    study = {"kind": "fatigue", "data": "lives", "fatigue_limit_at": []}
    study |= {"residual_strength_tests": "residual", "models": ["osmm", "bmm", "basquin"]}
    study |= {"governing": "basquin"}  # spares the chains' bounds, which are not scored
    static, blocks = {"static_strengths": "static"}, {"two_block_tests": "blocks"}
    one_step = {"static_failure": "one_step", "models": ["bmm", "basquin"]}
    for title, laminate, keys in (
        ("lives alone", "MD2", blocks),
        ("with static strengths", "MD2", static | blocks),
        ("with static strengths, one step", "MD2", static | blocks | one_step),
        ("with static strengths", "UD2", static),
    ):
        with tempfile.TemporaryDirectory() as folder:
            run = run_study(Path(folder), study | keys, **datasets(laminate))
        print(f"\n{laminate}, R = {RATIO}, {title}")
        for finding in run.findings:
            if finding.quantity.startswith(("two_block", "residual_strength", "aic")):
                print(f"  {finding.quantity:26}{finding.case:20}{finding.value:10.3f}")


if __name__ == "__main__":
    main()
