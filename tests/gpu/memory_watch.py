"""Finds races and stray addresses from the loads and stores of Triton's interpreter, which has no threads of its own.

Any thread may hold any element. So between two barriers a place that is written must not be touched again, and a place
that one program writes must not be touched by another at all.
"""

from collections import defaultdict

import numpy as np
from triton.runtime.interpreter import GridExecutor, InterpreterBuilder


class MemoryWatch:
    def __init__(self, patch):
        self.faults = set()
        self.heeds_barriers = True
        self._before(patch, GridExecutor, "__call__", self._launch)
        self._before(patch, InterpreterBuilder, "set_grid_idx", self._start_program)
        self._before(patch, InterpreterBuilder, "create_barrier", self._barrier)
        self._before(patch, InterpreterBuilder, "create_masked_load", lambda at, mask, *_: self._touch(at, mask, False))
        self._before(patch, InterpreterBuilder, "create_masked_store", lambda at, _, mask, *__: self._touch(at, mask))

    @staticmethod
    def _before(patch, owner, name, watcher):
        original = getattr(owner, name)

        def watched(instance, *arguments, **options):
            watcher(*arguments)
            return original(instance, *arguments, **options)

        patch.setattr(owner, name, watched)

    def _launch(self, *arguments):
        tensors = [each for each in arguments if hasattr(each, "data_ptr")]
        self.extents = [(each.data_ptr(), each.data_ptr() + each.nbytes) for each in tensors]
        self.by_others, self.by_program = defaultdict(set), defaultdict(set)  # whether written -> addresses

    def _start_program(self, *_):
        for is_written, places in self.by_program.items():
            self.by_others[is_written] |= places
        self.by_program, self.since_barrier = defaultdict(set), defaultdict(set)

    def _barrier(self):
        if self.heeds_barriers:
            self.since_barrier.clear()

    def _touch(self, pointers, mask, writes=True):
        places = set(pointers.data[np.broadcast_to(mask.data, pointers.data.shape).astype(bool)].tolist())
        if places and not any(start <= min(places) and max(places) < end for start, end in self.extents):
            raise AssertionError("an address lies outside the tensors")
        for fault, touched in (("threads race", self.since_barrier), ("programs race", self.by_others)):
            if places & touched[True] or (writes and places & touched[False]):
                self.faults.add(fault)
        self.since_barrier[writes] |= places
        self.by_program[writes] |= places
