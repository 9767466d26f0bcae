"""One step of a pass, for each kind of operation.

`operations.py` turns an operation into gates, channels and measurements, with its conditions as guards on the labels.
`gates.py` is the paper's update rule (section III B): direct if it can be, and else diagnose and find. `channels.py`
is its counterpart for noise. Either carries the operation out exactly and names its method, or gives a `Failure` and
leaves the state as it was. `measurements.py` and `bits.py` have the steps that cannot fail. Start with `gates.py`.
"""
