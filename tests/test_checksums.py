"""Stored results are reused for as long as a stage's revision stands, so its numbers must too."""

import json

import checksums
import pytest

from edgechaos import fingerprint

KNOWN = json.loads(checksums.PATH.read_text())


@pytest.mark.parametrize("name", checksums.CONFIGS)
def test_the_numbers_are_those_of_the_declared_revisions(name, tmp_path):
    expected = pytest.approx(KNOWN["checksums"][name], abs=1e-6, rel=0)
    assert checksums.measure(name, tmp_path) == expected, (
        "say why in `changes`, then `make checksums`"
    )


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
