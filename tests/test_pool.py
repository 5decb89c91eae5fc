import threading

import pytest

from edgechaos.threads import Pool


def test_results_keep_the_order_of_tasks_that_end_in_another():
    second_is_done = threading.Event()

    def task(n):
        if n == 0:
            assert second_is_done.wait(10)
        second_is_done.set()
        return n * n

    assert Pool(2).map(task, range(50), "squaring") == [n * n for n in range(50)]


def test_an_error_ends_the_tasks_that_wait():
    begun = []

    def task(n):
        begun.append(n)
        return 1 / n

    with pytest.raises(ZeroDivisionError):
        Pool().map(task, range(1000), "dividing")
    assert len(begun) < 10
