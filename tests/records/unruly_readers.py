"""For the isolated process, which imports this file, and so nothing heavy."""

import os
import time


def die_of(path, number):
    os.kill(os.getpid(), number)


def hold(path, size, seconds):
    held = b"x" * size
    time.sleep(seconds)
    return len(held)


def spin(path):
    while True:
        pass
