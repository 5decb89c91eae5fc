"""Stored results are reused for as long as a stage's revision stands, so its numbers must too."""

import json

import pins
import pytest

from edgechaos import fingerprint

PINNED = json.loads(pins.PATH.read_text())


@pytest.mark.parametrize("name", pins.CONFIGS)
def test_the_numbers_are_those_of_the_declared_revisions(name, tmp_path):
    expected = pytest.approx(PINNED["checksums"][name], abs=1e-6, rel=0)
    assert pins.measure(name, tmp_path) == expected, "say why in `changes`, then `make seal`"


def test_the_code_is_sealed():
    assert (fingerprint.edits(pins.MODULES), pins.changes()) == ({}, PINNED["changes"]), "make seal"


def test_sealing_needs_a_revision_of_the_stage_or_of_one_before_it():
    found = {kind: value + 1e-4 for kind, value in PINNED["checksums"]["default"].items()}
    assert pins.undeclared(PINNED, "default", found) == list(found)
    before = {**PINNED, "changes": {**PINNED["changes"], "annealing": -1}}
    excused = set(found) - set(pins.undeclared(before, "default", found))
    assert {"annealing", "annealing_runs", "claims"} <= excused
    assert not {"pilot", "density"} & excused
