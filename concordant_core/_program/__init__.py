"""The compiled program, as plain values.

A `FinalState` (`state.py`, the place to start) is a history, the pure state of each subsystem for each value of its
wires, and where each digit of an outcome is read. Some gates may be left to sampling time, as a postponed block or a
tail. A `Plan` is what a sampler runs, and a `Job` draws any range of its shots. A seed fixes each shot by itself, so
shots are the same for any sampler, batch or number of threads.
"""
