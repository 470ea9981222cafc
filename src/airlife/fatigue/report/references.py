"""The publications that a `fatigue` study cites, besides the project's sources."""

REFERENCES = {
    "Pascual and Meeker (1999)": (
        "Pascual, F. G. and Meeker, W. Q. (1999). Estimating fatigue curves with the random "
        "fatigue-limit model. Technometrics 41(4), 277–290."
    ),
    "ASTM E1049": "ASTM E1049. Standard practices for cycle counting in fatigue analysis.",
    "MMPDS": "MMPDS. Metallic materials properties development and standardization.",
    "CMH-17": "CMH-17. Composite materials handbook.",
}
