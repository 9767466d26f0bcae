"""The classes of labels that are equally likely whatever the other labels are: the paper's FRASEs (lemma III.2).

`diagnosis.py` closes in on them from both sides, and is the place to start. The diagnoser backends join labels only by
proof. The trajectories of `witnesses.py` split them only by exact probabilities, which also catches a diagnoser that
errs. `sampled.py` accepts, if the user asks, what no random trajectory splits, and bounds the error.
"""
