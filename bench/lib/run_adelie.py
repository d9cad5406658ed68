"""Fits adelie's group lasso to the arrays that bench/adelie.R wrote.

Prints the seconds of the solver call alone, with one thread or two, whichever is faster, and then
the objective at each lambda on foglasso's scale.
"""

import sys
import time
from pathlib import Path

import adelie
import numpy as np

folder, family = Path(sys.argv[1]), sys.argv[2]
x, y, sizes, lambdas = (np.fromfile(folder / name) for name in ("x", "y", "sizes", "lambda"))
x = x.reshape((len(y), -1), order="F")
starts = (np.cumsum(sizes) - sizes).astype(int)


def timed_fit(threads):
    start = time.perf_counter()
    state = adelie.grpnet(
        x,
        getattr(adelie.glm, family)(y),
        groups=starts,
        penalty=np.sqrt(sizes),
        lmda_path=lambdas,
        early_exit=False,
        n_threads=threads,
        progress_bar=False,
    )
    return time.perf_counter() - start, state


seconds, state = min((timed_fit(threads) for threads in (1, 2)), key=lambda run: run[0])

eta = state.betas @ x.T + state.intercepts[:, None]
losses = (y - eta) ** 2 / 2 if family == "gaussian" else np.logaddexp(0, eta) - y * eta
norms = np.sqrt(np.add.reduceat(state.betas.toarray() ** 2, starts, axis=1))
print(seconds, *(losses.mean(axis=1) + lambdas * (norms @ np.sqrt(sizes))), sep="\n")
