"""All contact with Snakemake.

docs/architecture.md lists the private names that this package needs, and tests/test_bridge.py
checks that Snakemake still has them.
"""

from typing import Any

from edgechaos.engine.bridge.configs import read_plan
from edgechaos.engine.bridge.execution import Execution
from edgechaos.engine.bridge.hooks import plain_errors
from edgechaos.engine.bridge.rules import Rules


class Bridge(Rules):
    """What the Snakefile makes: it checks the config, completes the rules and follows the run."""

    def __init__(self, workflow: Any) -> None:
        with plain_errors():
            plan = read_plan(workflow)
        super().__init__(workflow, plan)
        self._execution = Execution(workflow, plan, self.planned_job)
