"""Runs `train.build` until standard input closes, as it does when the parent ends, even by being killed."""

import os
import runpy
import sys
import threading


def _end_with(parent: int) -> None:
    while os.read(parent, 1):
        pass
    os._exit(1)  # a build may be killed at any point


if __name__ == "__main__":
    threading.Thread(target=_end_with, args=(os.dup(sys.stdin.fileno()),), daemon=True).start()
    runpy.run_module("train.build", run_name="__main__", alter_sys=True)
