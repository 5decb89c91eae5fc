"""Stored results are reused for as long as a stage's revision stands, so its numbers must too."""

import json

import checksums
import pytest
from miniature import STUDIES

from edgechaos import fingerprint

KNOWN = json.loads(checksums.PATH.read_text())
# test_study_runs.py runs these very configs, and checks their numbers.
RUN_AS_STUDIES = [name for name, keys in STUDIES.items() if "study" in keys]


@pytest.mark.parametrize("name", [name for name in checksums.CONFIGS if name not in RUN_AS_STUDIES])
def test_the_numbers_are_those_of_the_declared_revisions(name, tmp_path):
    checksums.assert_declared(name, checksums.measure(name, tmp_path))


def test_the_code_is_declared():
    assert (fingerprint.edits(checksums.MODULES), checksums.changes()) == ({}, KNOWN["changes"]), (
        "make checksums"
    )


def test_new_checksums_need_a_revision_of_the_stage_or_of_one_before_it():
    found = {kind: value + 1e-4 for kind, value in KNOWN["checksums"]["default"].items()}
    assert checksums.undeclared(KNOWN, "default", found) == list(found)
    before = {**KNOWN, "changes": {**KNOWN["changes"], "annealing": -1}}
    excused = set(found) - set(checksums.undeclared(before, "default", found))
    assert {"annealing", "annealing_runs", "claims"} <= excused
    assert not {"pilot", "density"} & excused
