"""The publications that an `allowables` study cites."""

from airlife.content import handbook

REFERENCES = handbook.REFERENCES | {
    "Scholz and Stephens (1987)": (
        "Scholz, F. W. and Stephens, M. A. (1987). K-sample Anderson-Darling tests. Journal of the "
        "American Statistical Association 82, 918–924."
    ),
    "Vangel (2002)": (
        "Vangel, M. G. (2002). Lot acceptance and compliance testing using the sample mean and an "
        "extremum. Technometrics 44, 242–249."
    ),
}
