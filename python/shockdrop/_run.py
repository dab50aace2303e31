"""A whole run into a folder."""

import os
import warnings
from collections.abc import Mapping
from contextlib import closing
from typing import Any

from . import _device, _native
from ._case import Case, CaseLike
from ._result import Result

_BAR = "{desc} {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left{postfix}"


def run(
    case: CaseLike,
    out: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    steps: int | None = None,
    resume: bool = False,
    force: bool = False,
    progress: bool = True,
    backend: _device.Backend = "auto",
    precision: _device.Precision | None = None,
    adapter: str | int | None = None,
    threads: int | None = None,
    every_cell: bool = False,
    kernel: _device.Kernel | None = None,
) -> Result:
    """Do what `shockdrop run` does, and return the run's folder as `open` reads it.

    Ctrl-C writes a checkpoint, and then raises `KeyboardInterrupt`.

    Args:
        case: A `Case`, or what one is made from.
        out: The run's folder; by default a new one under `runs/`.
        overrides: As for `Case`.
        steps: Ends after this step, with all final outputs.
        resume: Continues the run in the folder from its last checkpoint. If the case's own arrays
            are gone, give the `case.toml` in that folder as the case.
        force: Replaces the run in the folder.
        progress: Whether to show a progress bar.
        backend, precision, adapter, threads, every_cell, kernel: As for `Simulation`.

    Raises:
        InputError: The case, an option or the folder is wrong. Nothing was changed.
        RunError: The run failed. The folder holds what could be saved.
    """
    if resume and force:
        raise _native.InputError("`resume` continues a run and `force` replaces it; choose one")
    with warnings.catch_warnings():
        # In a notebook without widgets, tqdm complains and then draws its bar as text.
        warnings.simplefilter("ignore")
        from tqdm.auto import tqdm

    case = Case(case, overrides)
    last_step = None if steps is None else _device.count("steps", steps)
    options = _device.options(backend, precision, adapter, threads, every_cell, kernel)
    start = "resume" if resume else "replace" if force else "new"

    def done(time: float, step: int) -> float:
        share = (time - case.start_time) / (case.end_time - case.start_time)
        return min(max(share, step / last_step if last_step else 0), 1)

    warner = _device.Warner()
    with closing(_native.Run(case._inner, options, out, start)) as job:
        warner.warn(job.status.warnings, frames=1)
        first, name = done(job.status.time, job.status.steps), job.folder.name
        with tqdm(desc=name, total=1, initial=first, bar_format=_BAR, disable=not progress) as bar:

            def show(time: float, step: int) -> None:
                bar.set_postfix_str(f"t = {time:.4g} s, step {step}", refresh=False)
                bar.update(done(time, step) - bar.n)

            def on_status(status: _native.Status) -> None:
                warner.warn(status.warnings, frames=2)
                show(status.time, status.steps)

            job.finish(last_step, on_status)
            result = Result(job.folder)
            show(result.summary["time"], result.summary["steps"])
    messages = list(result.summary["warnings"])
    if retried := result.summary["retried_steps"]:
        messages += [f"{retried} of {result.summary['steps']} steps were redone at a smaller size"]
    warner.warn(messages, frames=1)
    return result
