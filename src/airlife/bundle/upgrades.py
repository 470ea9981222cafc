"""Released results of `bundle` studies that are now computed differently."""

from airlife.core.corrections import Correction

CORRECTIONS = (
    Correction(
        name="tests_govern",
        why=(
            "At a tested length the allowables are those of the bundle tests, and a model carries "
            "them to other lengths, or with none a rule does. "
            "A model whose scatter is not that of the tests is rejected. "
            "The release took a model's own bounds, which could lie above some of the tests, far "
            "below them all, or with the A-basis above the B-basis."
        ),
        old_value="The finding of the model that governed, unless it is now rejected.",
        quantities=(
            "?_basis*",
            "strength_*",
            "mean_strength",
            "model_found",
            "retained",
            "*_low",
            "*_high",
            "claimed_risk",
            "simulated_risk",
            "check_disagrees",
        ),
        applies=lambda settings: settings.get("data") is not None,
        format_version=3,
    ),
)
