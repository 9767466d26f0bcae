"""The samplers, which run a plan with one shot in each bit of a word.

Random words are addressed by seed, coin, round and word, so both samplers give the same shots, however a job is split.
Start with `numpy_sampler.py`, the plain one, which takes an array operation for each instruction. `numba_sampler.py`
calls the compiled `kernel.py`, which runs the whole plan on one block of shots at a time, within the cache.
"""
