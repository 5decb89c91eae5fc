"""The threshold model of Li and others (PNAS 101, 4781, 2004), which needs only signed links."""

from collections.abc import Mapping

from edgechaos.logic import Rule, all_of, any_of, at_least, negation


def threshold_rule(node: str, signs: Mapping[str, int]) -> Rule:
    """Return the rule of a node, given the sign of each of its sources, which is 1 or −1.

    It turns on if more activators than inhibitors are on, turns off if fewer are, and else stays.
    """
    # The signed sum is the number of votes that hold, less the number of inhibitors.
    votes = [source if sign > 0 else negation(source) for source, sign in signs.items()]
    tie = sum(sign < 0 for sign in signs.values())
    return any_of([at_least(tie + 1, votes), all_of([node, at_least(tie, votes)])])
