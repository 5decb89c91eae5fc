"""Is a wiring unusual? It is ranked among single rewirings, each measured in the same way.

Begin at ``Comparison`` in chance.py.
"""
