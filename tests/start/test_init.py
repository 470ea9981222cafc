import io
import json
import shutil
from pathlib import Path

import openpyxl
import pytest
from jsonschema import Draft7Validator

from airlife.cli import main
from airlife.config.document import read_document
from airlife.config.project import load_project
from airlife.core.dataset import RawFile
from airlife.core.draft import Offer
from airlife.kinds import KINDS, dataset_types
from airlife.start.dataset_entry import dataset_entry
from airlife.start.guess import guess_type
from airlife.start.studies import draft_lines, draft_studies
from tests.pipeline.project import write
from tests.support import ROOT, reference_file, run_in_project

CONFIG = "config/config.yaml"
LIVES = "cycles\n45952\n54143\n65440\n71020\n"
CURVES = "specimen,cycles,crack length (mm)\n" + "".join(
    f"{name},{1000 * step},{2 * rate**step:.3f}\n"
    for name, rate in zip("ABCD", (1.3, 1.35, 1.27, 1.4), strict=True)
    for step in range(8)
)
TENSILE_CURVE = "Strain,Stress (MPa)\n" + "".join(
    f"{step / 1000},{600 * (1 - 0.9**step):.1f}\n" for step in range(1, 21)
)


def init(tmp_path, files):
    """The folder of a project made from these texts, by their file names."""
    for name, text in files.items():
        write(tmp_path / "given" / name, text)
    paths = [str(tmp_path / "given" / name) for name in files]
    assert main(["init", str(tmp_path / "new"), "--from", *paths]) == 0
    return tmp_path / "new"


def text_of(folder):
    return (folder / CONFIG).read_text(encoding="utf-8")


def edit(folder, old, new):
    assert old in text_of(folder)
    write(folder / CONFIG, text_of(folder).replace(old, new))


def schema_errors(folder):
    name = text_of(folder).splitlines()[0].removeprefix("# yaml-language-server: $schema=")
    schema = json.loads((folder / "config" / name).read_text(encoding="utf-8"))
    return list(Draft7Validator(schema).iter_errors(read_document(folder / CONFIG, "")))


@pytest.mark.parametrize("name", load_project(ROOT).datasets)
def test_the_type_of_each_example_s_file_is_worked_out(name):
    project = load_project(ROOT)
    shown, path = next(iter(project.files[name].items()))
    guess = guess_type(RawFile(shown, path.read_bytes()))
    assert project.datasets[name].type in (guess.type, *guess.rivals)
    assert guess.candidate.fits


@pytest.mark.parametrize(
    ("file", "type_", "kind", "read"),
    [
        ("alloy_t7987.csv", "lives", "safe_life", True),
        ("bader_priest_single_fibres.csv", "strengths", "strength", True),
        ("cmstatr_carbon_fabric_2.csv", "strengths", "allowables", True),
        ("hudak_alloy_a_crack_growth.csv", "crack_growth", "inspection", True),
        ("pod45_simulated_hit_miss.csv", "detection_trials", "detection", True),
        ("optidat_sn.csv", "fatigue", "fatigue", False),
        ("as-saved/BFR.DAT", "strengths", "allowables", True),
        ("as-saved/LaminatePanel.csv", "fatigue", "fatigue", True),
        ("as-saved/fatigue-data-fractures.csv", "fatigue", "fatigue", True),
        ("as-saved/fatigue-data-plain.csv", "fatigue", "fatigue", False),
    ],
)
def test_public_files_get_their_type_and_study(file, type_, kind, read):
    guess = guess_type(RawFile(file, reference_file(file).read_bytes()))
    assert (guess.type, guess.dataset is not None) == (type_, read)
    assert [draft.kind for draft in draft_studies([Offer("tests", type_, guess.dataset)])] == [kind]


@pytest.mark.parametrize("type_", dataset_types())
def test_every_type_has_a_study_that_is_valid_unless_it_lacks_a_value(type_, tmp_path):
    (draft,) = draft_studies([Offer("d", type_, None)])
    write(tmp_path / "d.csv", "")
    head = f"datasets: {{d: {{type: {type_}, files: d.csv}}}}\nstudies:\n"
    write(tmp_path / CONFIG, head + "\n".join(draft_lines(draft)))
    problems = " ".join(load_project(tmp_path).problems())
    assert bool(problems) == bool(draft.lacking)
    assert "unknown key" not in problems
    assert "d" in [key.value for key in draft.keys.values()]


def test_a_file_of_lives_runs_at_once_with_its_choices_marked(tmp_path):
    folder = init(tmp_path, {"Wing joint 1.csv": LIVES})
    assert (folder / "data/Wing joint 1.csv").read_text() == LIVES
    assert schema_errors(folder) == []
    marked = [
        line.split(":")[0].strip() for line in text_of(folder).splitlines() if "CHOOSE:" in line
    ]
    assert marked == ["fleet_size", "failure_probability"]
    run = run_in_project(load_project(folder), "wing_joint_1_life", tmp_path)
    assert 0 < run.value("safe_life") < 45952


def test_a_study_does_not_run_on_a_size_or_a_life_that_the_user_did_not_give(tmp_path, capsys):
    folder = init(tmp_path, {"cracks.csv": CURVES, "lives.csv": LIVES})
    assert "fill in detectable_size, critical_size and service_life" in capsys.readouterr().out
    values = {"detectable_size": 2.5, "service_life": 9000, "critical_size": 20}
    for key, value in values.items():
        project = load_project(folder)
        assert list(project.studies) == ["lives_life"] and key in project.problems()[0]
        edit(folder, f"  {key}:", f"  {key}: {value}")
    assert load_project(folder).problems() == [] == schema_errors(folder)


def test_a_refused_file_has_the_reader_s_message_beside_the_keys_that_settle_it(tmp_path):
    folder = init(tmp_path, {"a.csv": LIVES + "1000000\n" * 4})
    assert "REFUSED: data/a.csv: 4 lives end at 1,000,000" in text_of(folder)
    assert "# all_failed: true\n" in text_of(folder)
    edit(folder, "# runout_at:", "runout_at:")
    run = run_in_project(load_project(folder), "a_life", tmp_path)
    assert run.study.datasets["a"]["runout"].sum() == 4


def test_datasets_that_serve_each_other_are_joined(tmp_path):
    files = {
        "finds.csv": "tail,flights,status\nA,4100,failed\nB,5200,runout\nC,6300,failed\n",
        "fleet.csv": "tail,age (flights),usage\nD,3000,400\nE,2500,380\n",
        "cracks.csv": CURVES,
        "pod.csv": "size (mm),hit\n1,0\n2,1\n3,0\n4,1\n",
    }
    studies = read_document(init(tmp_path, files) / CONFIG, "")["studies"]
    assert [studies["fleet_forecast"][key] for key in ("data", "aircraft")] == ["finds", "fleet"]
    assert studies["cracks_inspection"]["detection"] == {"study": "pod_detection"}


def test_a_fleet_and_its_history_go_to_the_study_of_crack_curves(tmp_path):
    files = {
        "cracks.csv": CURVES,
        "fleet.csv": "tail,age (cycles),usage\nD,3000,400\nE,2500,380\n",
        "log.csv": "tail,inspected at (cycles)\nD,1000\nD,2000\nE,1500\n",
    }
    folder = init(tmp_path, files)
    (plan,) = read_document(folder / CONFIG, "")["studies"].values()
    assert (plan["aircraft"], plan["inspection_history"]) == ("fleet", "log")
    assert "fleet_size" not in plan and "multiplies detection" in text_of(folder)


def test_rates_a_spectrum_trials_and_a_fleet_are_drafted_as_one_chain(tmp_path):
    names = [f"bracket_{part}" for part in ("rates", "history", "fleet")] + ["detection_trials"]
    files = {
        f"{name}.csv": (ROOT / f"data/simulated_{name}.csv").read_text("utf-8") for name in names
    }
    studies = read_document(init(tmp_path, files) / CONFIG, "")["studies"]
    growth, trials, plan = studies.values()
    assert [each["kind"] for each in studies.values()] == [
        "crack_growth",
        "detection",
        "inspection",
    ]
    assert (growth["loading"]["spectrum"], trials["data"]) == ("bracket_history", names[-1])
    assert [plan[key]["study"] for key in ("growth", "detection")] == list(studies)[:2]
    assert plan["aircraft"] == "bracket_fleet"
    assert "unknown key" not in " ".join(load_project(tmp_path / "new").problems())


def test_a_workbook_of_several_tables_keeps_its_type_and_asks_for_the_sheet():
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    for sheet in (workbook.active, workbook.create_sheet("Second")):
        for row in (("Stress (MPa)", "Cycles"), (200, 5100), (180, 9200)):
            sheet.append(row)
    workbook.save(content)
    guess = guess_type(RawFile("a.xlsx", content.getvalue()))
    assert guess.type == "fatigue" and "    # sheet:" in dataset_entry("a", guess)


def test_a_faulty_cell_does_not_change_the_type():
    guess = guess_type(RawFile("a.csv", b"stress,cycles\n200,5000\n-180,9000\n160,30000\n"))
    assert (guess.type, guess.dataset) == ("fatigue", None) and "row 3" in guess.refusal


def test_a_question_s_remedy_can_be_uncommented_whatever_the_header(tmp_path):
    header = "x:#{y}'z"
    folder = init(tmp_path, {"a.csv": LIVES.replace("cycles", header)})
    assert "QUESTION:" in text_of(folder) and "CHOOSE: no header says clearly" in text_of(folder)
    edit(folder, "# columns:", "columns:")
    assert load_project(folder).datasets["a"].columns == {"life": header}


def test_file_names_stay_text(tmp_path):
    names = [
        "null",
        "1e3",
        "a: b #c.csv",
        "[x]*.csv",
        "Крыло.csv",
        'q"\nstudies: x',
        "a\\b",
        "u\u2028v",
    ]
    names += ["one/same.csv", "two/SAME.csv"]
    folder = init(tmp_path, {name: f"{LIVES}{80_001 + i}\n" for i, name in enumerate(names)})
    project = load_project(folder)
    assert project.problems() == [] and len(project.studies) == len(names)
    found = [path.read_text() for files in project.files.values() for path in files.values()]
    assert found == [(tmp_path / "given" / name).read_text() for name in names]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "odd.txt: empty"),
        ("\0\1\2", "not text"),
        ("Dear Sir,\nhere are the tests.\n", "fits no type"),
        ("price,tax paid\n12,2\n31,7\n18,1\n", "fits no type"),
        (TENSILE_CURVE, "fits no type that airlife reads; its headers suggest strengths"),
    ],
)
def test_a_file_that_no_type_fits_is_called_that_and_gets_no_study(tmp_path, capsys, content, said):
    folder = init(tmp_path, {"odd.txt": content, "lives.csv": LIVES})
    assert said in capsys.readouterr().out
    assert "REQUIRED: the file fits no type" in text_of(folder)
    project = load_project(folder)
    assert (list(project.studies), list(project.dataset_problems)) == (["lives_life"], ["odd"])


def test_files_of_one_crack_each_make_one_dataset(tmp_path):
    files = {f"s{i}.csv": f"cycles,a (mm)\n0,2\n1000,2.{i}\n2000,3.{i}\n" for i in (3, 4, 5)}
    project = load_project(init(tmp_path, files))
    assert [len(paths) for paths in project.files.values()] == [3]


def test_nothing_is_overwritten_and_files_in_place_stay_there(tmp_path, capsys):
    write(tmp_path / "a.csv", LIVES)
    write(tmp_path / "new/data/a.csv", LIVES + "99001\n")
    arguments = ["init", str(tmp_path / "new"), "--from"]
    for file, message in (("a.csv", "already exists"), ("b.csv", "no such"), ("new", "a folder")):
        assert main([*arguments, str(tmp_path / file)]) == 2
        assert message in capsys.readouterr().err and not (tmp_path / "new/config").exists()
    assert main([*arguments, str(tmp_path / "a.csv"), str(tmp_path / "new/data/a.csv")]) == 0
    assert (tmp_path / "new/data/a.csv").read_text() == LIVES + "99001\n"
    assert (tmp_path / "new/data/a_2.csv").read_text() == LIVES
    write(tmp_path / "new" / CONFIG, "mine")
    assert main([*arguments, str(tmp_path / "a.csv")]) == 2 and text_of(tmp_path / "new") == "mine"


def test_plain_init_writes_every_example_with_the_schema(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    assert text_of(tmp_path).endswith(text_of(ROOT)) and schema_errors(tmp_path) == []
    assert load_project(tmp_path).problems() == []


@pytest.mark.parametrize("kind", KINDS)
def test_an_example_has_just_what_it_needs(kind, tmp_path):
    assert main(["init", str(tmp_path), "--example", kind]) == 0
    project, whole = load_project(tmp_path), load_project(ROOT)
    assert project.problems() == [] and project.settings.seed == whole.settings.seed
    assert project.studies.items() <= whole.studies.items()
    sources = {link for study in project.studies for link in project.links_of(study)}
    assert [each.kind for name, each in project.studies.items() if name not in sources] == [kind]
    assert {*project.datasets} == {d for s in project.studies for d in project.datasets_of(s)}
    needed = {path for files in project.files.values() for path in files.values()}
    assert {path for path in tmp_path.glob("data/**/*") if path.is_file()} == needed


def test_an_example_keeps_its_comments_and_its_linked_study(tmp_path, monkeypatch):
    from airlife.storage import layout

    config = """\
title: All
datasets:
  other: {type: lives, files: data/a.csv}
  # About the fibres.
  fibres:
    type: strengths   # beside a key
    files: data/b*.csv
studies:
  # About the tow,
  # in two lines.
  tow: {kind: bundle, fibres: 10, fibre: {study: single}}

  # About a life.
  life: {kind: safe_life, data: other, failure_probability: 0.1}
  single: {kind: strength, data: fibres}
"""
    for name, text in {CONFIG: config, "data/a.csv": LIVES, "data/b1.csv": LIVES}.items():
        write(tmp_path / "bundled" / name, text)
    shutil.copy(ROOT / "config/README.md", tmp_path / "bundled/config")
    monkeypatch.setattr(layout, "bundled", lambda name: Path(tmp_path, "bundled", name))
    assert main(["init", str(tmp_path / "new"), "--example", "bundle"]) == 0
    dropped = set(config.splitlines()) - set(text_of(tmp_path / "new").splitlines())
    assert sorted(line.split(":")[0].strip() for line in dropped) == [
        "# About a life.",
        "life",
        "other",
        "title",
    ]
    assert main(["init", str(tmp_path / "next"), "--example", "bundel"]) == 2
