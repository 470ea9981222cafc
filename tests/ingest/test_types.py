"""Each type says what its values look like; `init` ranks by that, and the reader asks."""

import bz2
import gzip
import io
import lzma
import re
import zipfile

import numpy as np
import pytest
from scipy import stats

from airlife.core.dataset import RawFile
from airlife.errors import InputError
from airlife.ingest.reader import read_dataset
from airlife.ingest.settings import DatasetSettings
from airlife.kinds import dataset_types
from airlife.start.guess import guess_type
from tests.ingest.reading import questions_of, read, refusal, xlsx
from tests.ingest.test_pooling import SHAPES, as_text, clean_table
from tests.support import reference_file

RNG = np.random.default_rng(1)
STRAIN = np.linspace(0.0002, 0.02, 300)
NOISY_CURVE = 600 * (1 - np.exp(-150 * STRAIN)) + RNG.normal(0, 4, 300) + 12
HISTORY = RNG.normal(50, 40, 60).round(1)


def said(type_, text, **keys):
    """The refusal or the questions, as a project gets them."""
    settings, types = DatasetSettings(type=type_, files="a.csv", **keys), dataset_types()
    try:
        dataset = read_dataset(
            "d", settings, types[type_], [RawFile("a.csv", text.encode())], types
        )
    except InputError as error:
        return f"Refused: {error}"
    return " ".join(questions_of(dataset).values())


@pytest.mark.parametrize("name", dataset_types())
def test_every_statement_is_about_columns_of_its_type(name):
    type_ = dataset_types()[name]
    named = [getattr(t, key, "") for t in type_.traits for key in ("column", "along", "within")]
    if result := type_.result:
        named += [*result.columns, *result.given, result.per, result.rate_over]
    assert all(map(type_.has, filter(None, (*named, *type_.needs_one_of))))


@pytest.mark.parametrize(
    ("type_", "columns", "cause"),
    [
        ("strengths", {"Strain": STRAIN, "Stress (MPa)": NOISY_CURVE}, "no smooth curve"),
        ("lives", {"Cycles": np.arange(1, 21) * 500}, "no even series"),
        ("fatigue", {"Stress": np.arange(10, 90, 10), "Nf": 3.0 ** np.arange(5, 13)}, "lives fall"),
        ("crack_growth", {"Cycles": np.arange(6), "a (mm)": [9, 8, 6, 5, 3, 2]}, "cracks grow"),
        ("load_history", {"Stress": np.sort(HISTORY)}, "goes up and down"),
        ("load_history", {"Time": RNG.permutation(60), "Stress": HISTORY}, "order of time"),
        ("load_history", {"Time": np.argsort(HISTORY), "Stress": np.sort(HISTORY)}, "Sort the"),
        ("load_history", {"Stress amplitude": [210, 130, 190, 110]}, "goes up and down"),
        ("detection_trials", {"Size": np.arange(1, 31), "Hit": [1] * 14 + [0] * 16}, "more often"),
        ("inspection_history", {"Tail": "AB", "Age": [1, 2], "Result": ["nil", "crack"]}, "found"),
    ],
)
def test_values_that_belie_their_type_raise_a_question(type_, columns, cause):
    columns = {header: list(cells) for header, cells in columns.items()}
    assert cause in questions_of(read(type_, as_text(columns)))["doubtful_type"]


@pytest.mark.parametrize("shape", SHAPES)
def test_ordinary_tests_raise_no_doubt_in_any_order(shape):
    rng = np.random.default_rng(2)
    for rows in (4, 8, 9, 12, 30, 200):
        type_, columns, _ = clean_table(rng, shape, rows)
        header, *lines = as_text(columns).splitlines()
        by_result = sorted(lines, key=lambda line: float(re.search(r"\d[\d.]*", line)[0]))
        for order in (lines, by_result):
            assert "doubtful_type" not in questions_of(read(type_, "\n".join([header, *order])))


@pytest.mark.parametrize(
    ("type_", "text", "better"),
    [
        ("lives", "Specimen,Cycles,a avg (mm)\nA,0,5\nA,20,7\nA,40,11\nA,60,16", "crack_growth"),
        ("load_history", "Stress amplitude [MPa],Cycles\n210,10\n130,10\n190,10", "counted_cycles"),
        ("load_history", "1 2\n100 10 5\n80 20 50\n", "counted_cycles"),
        ("fatigue", "Specimen,OHT strength (MPa)\nA,402\nB,413\nC,392", "strengths"),
    ],
)
def test_a_refusal_first_names_a_better_type(type_, text, better):
    assert said(type_, text).startswith(f"Refused: a.csv: looks like type {better}, not {type_}")


def test_a_faulty_cell_casts_no_doubt_on_the_type():
    assert "type" not in said("fatigue", "stress,cycles\n200,5000\n180,x\n160,30000\n140,91000")


@pytest.mark.parametrize(
    ("type_", "headers", "column", "expected"),
    [
        ("strengths", "Peak load (kN),OHT strength (MPa)", "strength", 22),
        ("strengths", "Failure load (kN),Net section stress (MPa)", "strength", 22),
        ("strengths", "Failure load (kN),Offset yield stress (MPa)", "strength", 11),
        ("growth_curve", "Cycles,a avg (mm)", "crack_length", 22),
        ("lives", "N,Number of cycles", "life", 22),
        ("lives", "Cure cycles,Cycles to first ply failure", "life", 22),
        ("lives", "Width (mm),observed_cycles", "life", 22),
        ("fatigue", "Loads,cycles", "stress", 11),
        ("fatigue", "kilocycles,mpa", "stress", 22),
        ("fatigue", "Nf,PStress", "stress", 22),
        ("lives", "Year,OPERATINGHOURS", "life", 22),
        ("lives", "Total hours,Operating time", "life", 11),
        ("load_history", "step_time,S11_MPa", "stress", 22),
        ("growth_rates", "dadn_mm_per_cycle,delta_k_mpa_sqrt_m", "delta_k", 22),
        ("growth_rates", "Crack growth rate da/dN,Stress intensity factor range", "delta_k", 22),
    ],
)
def test_a_header_is_found_by_its_words_and_unit(type_, headers, column, expected):
    assert read(type_, f"{headers}\n11,22\n13,27")[column][0] == expected


@pytest.mark.parametrize("header", ["cycles_k", "Block cycles", "Cycles e6", "Idle time"])
def test_a_word_that_is_not_known_is_asked_about(header):
    assert header in said("lives", f"Width (mm),{header}\n11,22\n13,27")


def test_no_word_makes_a_measurement_of_a_column_of_text():
    assert (
        read("fatigue", "stress_basis,net_stress_max,Nf\nnet,300,11\nnet,250,27")["stress"][0]
        == 300
    )


def test_a_rival_that_is_the_same_measurement_is_not_asked_about():
    text = "failure_stress_MPa,strength_GPa\n4571,4.571\n{},5.568"
    assert not said("strengths", text.format(5568))
    assert "could also be the strength" in said("strengths", text.format(5100))


def test_the_row_numbers_that_r_writes_without_a_header_move_no_column():
    text = '"strength","tape"\n"1",25.6,"slow"\n"2",29.1,"slow"\n"3",35.7,"slow"'
    assert read("strengths", text)["strength"].tolist() == [25.6, 29.1, 35.7]


def test_logarithms_under_a_plain_header_are_asked_about():
    assert "logarithm" in said("fatigue", "smax,Ncycles\n263,3.29\n154,6.47\n210,4.57")


@pytest.mark.parametrize("header", ["sigma_m", "S_m", "σ m"])
def test_the_m_of_a_mean_stress_is_no_metre(header):
    tests = read("fatigue", f"sigma_a,{header},Nf\n90,110,5123\n45,55,91234")
    assert tests["stress_ratio"].tolist() == pytest.approx([0.1, 0.1])


def test_a_round_life_among_exact_ones_is_asked_about_though_it_is_not_the_longest():
    assert "exactly 2,000,000" in said("lives", "Nf\n498374\n2781162\n2000000\n802796")
    assert not said("lives", "Nf\n490000\n2700000\n2000000\n810000")


@pytest.mark.parametrize(
    ("type_", "headers", "units"),
    [
        (
            "growth_rates",
            "DeltaK_ksi_sqrt_in,dadN_microinch_per_cycle",
            ["ksi sqrt in", "microinch per cycle"],
        ),
        ("growth_rates", "dK MPa√m,dadN nm/cyc", ["MPa√m", "nm/cyc"]),
        ("growth_rates", "ΔK (MPa sqrt m),da/dN [mm / cycle]", ["MPa sqrt m", "mm / cycle"]),
        ("crack_growth", "Cycles,a.mm", ["cycles", "mm"]),
        ("strengths", "Strength..MPa.,e %", ["MPa"]),
    ],
)
def test_a_unit_is_taken_whole_however_it_is_joined_to_the_name(type_, headers, units):
    assert list(read(type_, f"{headers}\n11,22\n13,27").units.values()) == units


def test_a_time_since_an_inspection_is_not_its_age_in_silence():
    text = "Tail,Hours,Hours since check\nA,27074,1456\nB,9100,300"
    assert "span of time" in said("aircraft", text, columns={"last_inspection": "column 3"})


def test_a_title_that_speaks_of_another_type_raises_a_doubt():
    cycles = [90000, 21000, 4100, 530, 77]
    text = as_text({"Amplitude (MPa)": range(20, 120, 20), "Mean (MPa)": [60], "Cycles": cycles})
    assert not guess_type(RawFile("a.csv", text.encode())).doubt
    assert "counted_cycles" in guess_type(RawFile("a.csv", f"Rainflow\n{text}".encode())).doubt


def test_the_quantiles_of_a_law_in_their_order_are_no_curve():
    shares = (np.arange(29) + 0.5) / 29
    assert not said("strengths", as_text({"Strength": stats.norm.ppf(shares, 1.58, 0.13).round(3)}))
    assert not said("lives", as_text({"Hours": (5000 * stats.expon.ppf(shares)).round()}))


def test_a_unit_does_not_make_the_stress_of_a_minimum_or_a_mean():
    tests = read("fatigue", "Smin (MPa),Smean (MPa),Nf\n20,110,5123\n10,55,91234")
    assert (tests["stress"].tolist(), questions_of(tests)) == ([200, 100], {})


def test_a_sheet_with_a_usual_header_has_no_rival_in_one_with_only_a_unit():
    book = xlsx(Rig=[["Day", "Supply (MPa)"], [1, 21], [2, 22]], Tests=[["UTS"], [612], [598]])
    assert read("strengths", {"a.xlsx": book})["strength"].tolist() == [612, 598]


LEVELS = np.repeat([300, 260, 220], 4)
WEIBULL = 4000 * RNG.weibull(1.5, 12)
NORMAL = RNG.normal(600, 30, 12)


@pytest.mark.parametrize(
    ("name", "columns", "type_"),
    [
        ("a.csv", {"Y": WEIBULL}, "lives"),
        ("a.csv", {"Y": NORMAL}, "strengths"),
        ("a.csv", {"machine 1": WEIBULL, "machine 2": WEIBULL[::-1] + 9}, "lives"),
        ("tensile.csv", {"Run": RNG.permutation(12) / 7, "Result": NORMAL}, "strengths"),
        ("a.csv", {"Falhas": WEIBULL, "Indicador": np.arange(12) % 2}, "lives"),
        ("a.csv", {"X": LEVELS, "Y": WEIBULL * (300 / LEVELS) ** 12}, "fatigue"),
        (
            "a.csv",
            {
                "V1": np.repeat([1, 2], 6),
                "V2": [*range(20, 140, 20)] * 2,
                "V3": [*1.2 ** np.arange(9, 15), *1.25 ** np.arange(8, 14)],
            },
            "crack_growth",
        ),
        ("a.csv", {"Fe": np.arange(1, 13) / 7, "Loss": NORMAL / 5 - 3 * np.arange(12)}, ""),
        ("a.csv", {"G0": 1.1 ** np.arange(12), "G1": 0.7 * 1.04 ** np.arange(12)}, ""),
    ],
)
def test_where_no_header_tells_the_values_choose_the_type_with_a_doubt(name, columns, type_):
    guess = guess_type(RawFile(name, as_text(columns).encode()))
    assert (guess.type, bool(guess.doubt)) == (type_, True)


def test_a_type_that_lacks_only_a_column_casts_doubt_on_a_plainer_one():
    text = as_text({"Ratio": LEVELS / 400, "Kilocycles": WEIBULL * (300 / LEVELS) ** 12})
    assert "fatigue would fit better" in guess_type(RawFile("a.csv", text.encode())).doubt


def test_two_columns_between_spaces_are_never_read_as_one_number():
    assert read("lives", "Life Count\n120 130\n140 150")["life"].tolist() == [120, 140]
    assert said("lives", "Life Kpl\n120 130\n140 150")


@pytest.mark.parametrize(
    ("file", "type_", "is_sure", "rows"),
    [
        ("Fan.txt", "lives", True, 37),
        ("ShockAbsorber.txt", "lives", True, 38),
        ("NewSpring.txt", "lives", True, 80),
        ("RocketMotor.txt", "lives", True, None),
        ("titanium.txt", "fatigue", True, 96),
        ("VANGEL31.DAT", "strengths", True, 38),
        ("VANGEL34.DAT", "strengths", True, 130),
        ("ABERN17.DAT", "lives", True, 8),
        ("gears.csv", "lives", False, None),
        ("LGNCEN.DAT", "lives", False, None),
        ("CYC_sample_2022-11.csv", "counted_cycles", True, 116),
        ("cox_example.csv", "fatigue", False, None),
        ("hw7.txt", "fatigue", True, None),
        ("HitMissResults_10Inspectors.csv", "detection_trials", False, None),
        ("HYS_measure_001.csv", "", False, None),
        ("fff_shear.csv", "", False, None),
    ],
)
def test_public_files_as_they_were_saved(file, type_, is_sure, rows):
    guess = guess_type(RawFile(file, reference_file(f"as-saved/{file}").read_bytes()))
    assert (guess.type, not guess.doubt) == (type_, is_sure)
    assert rows is None or len(guess.dataset) == rows


def zipped(name, method, content=b"life\n1\n" * 200):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b"life\n1\n"), "a gzip file"),
        (bz2.compress(b"life\n1\n"), "a bzip2 file"),
        (lzma.compress(b"life\n1\n")[:30], "an xz file"),
        (lzma.compress(b"life\n1\n", lzma.FORMAT_ALONE), "an LZMA file"),
        (zipped("a.csv", zipfile.ZIP_DEFLATED), "a zip archive, but no workbook"),
        (zipped("xl/a.xml", zipfile.ZIP_LZMA).replace(b"\x5d\0\0", b"\xff\0\0"), "damaged"),
    ],
    ids=range(6),
)
def test_a_compressed_file_gets_one_line(content, cause):
    (line,) = refusal("lives", content).splitlines()
    assert cause in line


@pytest.mark.parametrize(
    ("dates", "cause"),
    [
        (["2025-01-12", "2026-01-14", "2025-01-09"], "2026-01-14 in a.csv, row 3 is far"),
        (["2025-01-12", "2015-01-14", "2025-01-09"], "2015-01-14"),
        (["2025-01-12", "2052-01-14"], "2052-01-14"),
        (["2025-01-12", "9999-12-31"], "Refused: a.csv, row 3"),
        (["2025-12-01", "14/01/2025"], "swapped its day and month"),
        (["2025-01-22", "14/01/2025"], ""),
        (["2024-03-01", "2024-09-01", "2025-02-01", "2025-06-01"], ""),
    ],
)
def test_a_date_that_cannot_be_true_is_named(dates, cause):
    rows = "".join(f"T{n},{1000 + n},{day}\n" for n, day in enumerate(dates))
    message = said("aircraft", f"tail,age,date\n{rows}")
    assert cause in message if cause else not message


def test_the_forms_of_records_that_were_refused_are_read():
    counted = read("lives", "Start,End,Cracked\n0,500,3\n500,1200,7\n1200,Survived,50")
    assert (counted["count"].tolist(), counted["life"].tolist()) == ([3, 7, 50], [500, 1200, 1200])
    assert counted["runout"].tolist() == [False, False, True]
    signals = read("detection_trials", "Size [mm],Signal\n0.4,<1.5\n1,4.5\n3,>12")
    assert signals["signal"].tolist() == [1.5, 4.5, 12]
    assert signals["signal_bound"].tolist() == [-1, 0, 1]
    wide = read("detection_trials", "ID,Size,Ann,Bo\n1,0.4,0,0\n2,2.5,1,0", layout="wide")
    assert wide["inspector"].tolist() == ["Ann", "Ann", "Bo", "Bo"]
    padded = read("strengths", "Strength\tCount\n550.5\t1.000\n750\t3.000")
    assert padded["strength"].tolist() == [550.5, 750, 750, 750]
    survivors = read("lives", "Hours,Last clear,Status\n900,400,Failed\n800,500,Runout")
    assert (survivors["life"][1], survivors["present_age"][1]) == (500, 800)
