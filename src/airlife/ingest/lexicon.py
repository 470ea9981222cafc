"""What single words say of the quantity under a header. All are in the singular."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_AGE = """cycle kilocycle life live lifetime lifespan flight hour reversal nf ttf tbf mile mileage
    km kilometer kilometre time age duration laufzeit lebensdauer landing nfail nflight
    tcsn ttsn ttaf"""
# For each column, the words that name it, and those that do no harm beside them. Any other
# measurement is named by all the words of its own name.
NAMING = {
    name: (_words(names), _words(harmless))
    for columns, names, harmless in (
        ("life time age cycles", _AGE, "crack initiation removal inspection end survival between"),
        (
            "stress",
            "stress sigma sig σ smax sa s amplitude load force fmax pmax strain ε",
            "delta δ",
        ),
        ("strength", "strength str uts tus ftu ilss ucs mor stress load force", "ult true"),
        # The mean of two readings of a crack is its length, but a mean stress is another stress.
        ("crack_length size", "crack flaw defect a", "mean half"),
        ("exceedances", "exceedance exceeding cumulative", ""),
        ("factor", "beta β geometry", "factor"),
        ("delta_k", "δk", "stress intensity factor mpa ksi sqrt m mm"),
        ("rate", "dadn rate", "crack growth per cycle cyc m mm nm inch"),
    )
    for name in columns.split()
}
# Symbols that stay one word, however they are spaced.
SYMBOLS = {
    r"\b(eps(ilon)?\b|e(?= a\b))": "ε",
    r"\bd ?[ac]\W*d ?n\b": "dadn",
    r"(δ|\bdelta|\bdel|\bd) ?k\b|\b(stress intensity( factor)?|sif|k) range": "δk",
}
# These leave any quantity as it is.
NEUTRAL = _words(
    """the of to at in until before no number num n total avg average value level data measured
    observed applied actual exp experimental final max maximum peak amp amplitude range net gross
    section nominal engineering eng fatigue failure fail failed fracture break rupture breaking
    ultimate tensile compressive compression tension shear flexural bending axial run completed
    service operating length size depth f load as reported lcf hcf"""
)
# These make it another quantity, or one that no test measured.
OTHER = _words(
    """ratio rate per factor intensity concentration coefficient exponent fraction percent error
    residual yield proof offset threshold limit mean min minimum sd std stdev deviation variance
    predicted prediction pred calculated calc estimated model fitted target required design
    allowable initial pre precrack prior previous remaining increment delta δ hold dwell soak cure
    ageing aging solution exposure start stamp date id name code type mode index cell frame case
    direction location position angle opening growth modulus temperature temp speed plastic
    elastic strength uts ys e pressure work energy hardness"""
)
# With these the values may be multiples or logarithms.
UNSETTLING = _words("k m x log ln lg")
# By themselves these do not say that a test ended then.
VAGUE = _words("time age hour duration")
LOADS = _words("load force fmax pmax")
STRAINS = _words("strain ε")

# A header with one of these holds neither an age nor a count of units.
QUANTITIES = (OTHER - _words("pre prior previous remaining start initial case type code")).union(
    NAMING["stress"][0], NAMING["strength"][0]
) - {"s", "e"}

KNOWN = NEUTRAL.union(OTHER, UNSETTLING, *(each for pair in NAMING.values() for each in pair))
LONG_NAMES = "(strength|stress|strain|cycle|crack|length|fatigue|tensile)s?"
