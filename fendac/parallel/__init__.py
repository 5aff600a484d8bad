"""One model shared out among MPI ranks.

Rank 0 runs the usual program. Its batches, their histories and its matrices are stand-ins for those that the ranks
hold, and what is asked of them is passed on. No other rank decides anything, so they cannot fall out of step.
"""
