"""Released results of `safe_life` studies that are now computed differently."""

from airlife.core.corrections import Correction

CORRECTIONS = (
    Correction(
        name="safe_life_check_effort",
        why=(
            "At a risk under 0.012 the independent check runs more trials by default, since fifty "
            "expected failures often could not confirm the claim. Only the simulated risk moves."
        ),
        old_value="`check: {trials: N}`: 50 / `failure_probability`, from 10,000 to 100,000",
        quantities=("simulated_risk",),
        applies=lambda settings: settings.get("failure_probability", 1) < 0.012,
    ),
)
