"""The program of a worker process: it loads the model, then answers one job after another.

Messages are pickles on what were its standard input and output. All that the function prints, from
Python or from C, goes to standard error.
"""

import faulthandler
import os
import pickle
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from pyfrag.core import InputError
from pyfrag.structure.external.loading import load_function
from pyfrag.structure.external.model import UserModel, placed
from pyfrag.structure.external.outcome import Job, Outcome, read_returned
from pyfrag.structure.external.user_files import absolute, is_library
from pyfrag.structure.external.watch import FileWatch

NEW_ANALYSIS = b"\0pyfrag\0"  # on standard error, so that output is put down to the right one


def serve() -> None:
    with os.fdopen(os.dup(0), "rb") as jobs, os.fdopen(os.dup(1), "wb") as replies:

        def reply(message: object) -> None:
            replies.write(pickle.dumps(message))
            replies.flush()

        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        faulthandler.enable()
        model, copy = pickle.load(jobs)
        folders = {model.home, model.working_folder, *model.folders, *model.data}
        watched = [placed(path, copy) for path in folders if path != path.parent]
        watch = FileWatch(placed(model.home, copy), watched)
        try:
            function = load_function(model, copy)
        except InputError as error:
            return reply(error)
        except BaseException as error:
            return reply(not_loaded(model, _raised(error)))
        reply(None)
        folder = Path.cwd()
        while jobs.peek(1):
            outcome = _call(function, pickle.load(jobs))
            os.chdir(folder)  # the next analysis must not depend on where this one went
            inputs, rewritten = watch.report()
            reply(replace(outcome, inputs=inputs, rewritten=rewritten))


def not_loaded(model: UserModel, failure: Outcome) -> InputError:
    return InputError(
        f"could not be loaded: it {failure.cause}\n{failure.detail}".rstrip(),
        fix="its file must import without an error in the Python that runs pyfrag",
        file=model.provenance["function"],
    )


def _call(function: Callable[..., object], job: Job) -> Outcome:
    os.write(2, NEW_ANALYSIS)
    start = time.monotonic()
    try:
        outcome = read_returned(function(job.record, job.variables))
    except BaseException as error:
        return _raised(error)
    return replace(outcome, seconds=time.monotonic() - start)


def _raised(error: BaseException) -> Outcome:
    """With the last line of the user's own that was reached."""
    told = traceback.TracebackException.from_exception(error)
    ours = str(Path(__file__).parent)
    told.stack[:] = [f for f in told.stack if not f.filename.startswith((ours, "<frozen "))]
    own = [frame for frame in told.stack if not is_library(absolute(frame.filename))]
    place = f" at line {own[-1].lineno} of {Path(own[-1].filename).name}" if own else ""
    message = f": {told}" if str(told) else ""
    return Outcome.failure(f"raised {type(error).__name__}{place}{message}", "".join(told.format()))
