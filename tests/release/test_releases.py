"""Programs written against a release, and files stored by it, keep working.

Each folder here was made by `record.py` at a release. A failure is a break: mend the code.
"""

import csv
import json
from pathlib import Path

import pytest

from tests.release.layers import FOLDERS, FREE, copy_files, promises_of
from tests.release.record import HUNT, SWEEP, run
from tests.release.surface import surface
from tests.veripb import program


def promised(section):
    """Parametrize over the entries of a section, in every release."""
    entries = [
        pytest.param(release, name, content, id=f"{release.name} {name}")
        for release in FOLDERS
        for name, content in promises_of(release)[section].items()
    ]
    assert entries
    return pytest.mark.parametrize(("release", "name", "then"), entries)


@pytest.fixture(scope="module")
def now():
    return surface()


@pytest.fixture
def in_copy(release, tmp_path, monkeypatch):
    monkeypatch.chdir(copy_files(FOLDERS[: FOLDERS.index(release) + 1], tmp_path))


@promised("contents")
def test_names_and_members_stay(release, name, then, now):
    assert set(then) <= set(now["contents"][name])


@promised("choices")
def test_choices_stay(release, name, then, now):
    assert set(then) <= set(now["choices"][name])


@promised("calls")
def test_calls_keep_their_arguments(release, name, then, now):
    """An argument that was required may gain a default."""
    parameters = [
        p.partition("=")[0] if p.partition("=")[0] in then else p for p in now["calls"][name]
    ]
    in_order = [part for part in then if not part.endswith(" by keyword")]
    assert parameters[: len(in_order)] == in_order
    assert set(then) <= set(parameters)
    assert all("=" in part or part.startswith("*") for part in set(parameters) - set(then))


@promised("commands")
def test_commands_keep_their_flags(release, name, then, now):
    needs = {part for part in then if part.startswith("needs")}
    assert set(then) - needs <= set(now["commands"][name])
    assert {part for part in now["commands"][name] if part.startswith("needs")} <= needs


@promised("keys")
@pytest.mark.sampled
def test_json_keeps_its_keys(release, name, then, in_copy):
    printed = json.loads(run(f"{name} --json"))
    assert set(then) <= set(printed[0] if isinstance(printed, list) else printed)


@promised("opened")
def test_stored_files_open(release, name, then, in_copy):
    if "--proof" in name:
        program()
    printed = json.loads(run(f"{name} --json"))
    free = FREE | {"lower_bound", "status"} if name.startswith("lift") else FREE
    kept = then.keys() - free
    assert then.keys() <= printed.keys()
    assert {key: printed[key] for key in kept} == {key: then[key] for key in kept}


@pytest.mark.parametrize("release", FOLDERS, ids=lambda release: release.name)
@pytest.mark.parametrize("name", ["sweep.jsonl", "sweep.csv"])
@pytest.mark.parametrize(("lines", "letters"), [(2, 0), (5, 20)])
@pytest.mark.sampled
def test_a_half_finished_sweep_resumes(release, name, lines, letters, in_copy):
    def outcomes(text):
        parse = csv.DictReader if name.endswith("csv") else lambda rows: map(json.loads, rows)
        rows = list(parse(text.splitlines()))
        return [(row["name"], row["status"], row.get("value")) for row in rows], rows

    whole = Path(name).read_text().splitlines(keepends=True)
    Path(name).write_text("".join(whole[:lines]) + whole[lines][:letters])
    run(f"{SWEEP} -o {name} --resume")
    resumed = Path(name).read_text()
    assert resumed.startswith("".join(whole[:lines]))
    (found, rows), (expected, old_rows) = outcomes(resumed), outcomes("".join(whole))
    assert found == expected
    assert all(old.keys() <= row.keys() for old, row in zip(old_rows, rows, strict=True))


@pytest.mark.parametrize(
    "release", [one for one in FOLDERS if (one / "hunt.jsonl").exists()], ids=lambda one: one.name
)
@pytest.mark.parametrize("lines", [1, None])
def test_a_stored_hunt_resumes(release, lines, in_copy):
    def outcomes():
        rows = map(json.loads, Path("hunt.jsonl").read_text().splitlines())
        return [(row["name"], row["status"], row.get("values")) for row in rows]

    expected, whole = outcomes(), Path("hunt.jsonl").read_text().splitlines(keepends=True)
    Path("hunt.jsonl").write_text("".join(whole[:lines]))
    run(f"{HUNT} -o hunt.jsonl --resume")
    assert outcomes() == expected
