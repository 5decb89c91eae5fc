"""This package holds all that only the files and configs of earlier releases need.

It imports nothing else of edgechaos, so that any module can use it.
"""
