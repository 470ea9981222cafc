"""Released results of `strength` studies that are now computed differently."""

from airlife.core.corrections import Correction

CORRECTIONS = (
    Correction(
        name="handbook_flow",
        why=(
            "Allowables at a tested length follow the flow of CMH-17. The release took the lowest "
            "of three distributions even if the tests rejected them all or the batches differed, "
            "and pooled conditions. A value may also rise, where the normal distribution fits."
        ),
        old_value="The finding of the distribution that governed, such as `weibull at 50`.",
        quantities=(
            "a_basis",
            "b_basis",
            "allowable_length",
            "claimed_risk",
            "simulated_risk",
            "check_disagrees",
        ),
    ),
    Correction(
        name="lowest_law",
        why=(
            "At a tested length the allowables are the lowest of the flow of CMH-17 and of each "
            "listed distribution that the tests allow. The flow takes the normal first, which gave "
            "Weibull strengths an A-basis with 60% confidence. A prediction is also held down if "
            "the tests contradict it. With runouts, the normal and lognormal bounds are now exact "
            "conditional ones, which differ a little from the signed root's."
        ),
        old_value="The finding of the distribution that governed, such as `normal at 50`.",
        quantities=("a_basis", "b_basis", "claimed_risk", "simulated_risk", "check_disagrees"),
        format_version=3,
    ),
)
