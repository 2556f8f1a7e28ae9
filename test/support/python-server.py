"""Runs each script that python.js sends in a fork of this process, which keeps the modules that scripts import.

A request is a line of JSON on descriptor 3, and its answer a line on descriptor 4.
"""
import ast
import contextlib
import gc
import json
import os
import sys
import tempfile
import traceback
from typing import IO, Any, NoReturn


def import_ahead(script: str) -> None:
    """Runs the imports with which a script starts. The script itself meets any error again, and reports it."""
    with contextlib.suppress(Exception):
        for statement in ast.parse(script).body:
            if not isinstance(statement, (ast.Import, ast.ImportFrom)):
                break
            exec(ast.unparse(statement), {})
    # The forks' collections then leave these objects alone, and need not copy their pages.
    gc.freeze()


def run(script: str, args: list[str], cwd: str) -> int:
    names = {"__name__": "__main__"}
    try:
        os.chdir(cwd)
        sys.argv = ["-c", *args]
        exec(compile(script, "<string>", "exec"), names)
        return 0
    except BaseException as error:
        if isinstance(error, SystemExit) and not error.code:
            return 0
        traceback.print_exc()
        return 1
    finally:
        # This closes the files that the script left open.
        names.clear()
        gc.collect()


def run_and_exit(request: dict[str, Any], stdout: IO[str], stderr: IO[str]) -> NoReturn:
    os.dup2(stdout.fileno(), 1)
    os.dup2(stderr.fileno(), 2)
    code = run(**request)
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)


def answer(request: dict[str, Any]) -> dict[str, Any]:
    import_ahead(request["script"])
    sys.stdout.flush()
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+", errors="replace") as stderr:
        if os.fork() == 0:
            run_and_exit(request, stdout, stderr)
        code = os.waitstatus_to_exitcode(os.wait()[1])
        stdout.seek(0)
        stderr.seek(0)
        return {"code": code, "stdout": stdout.read(), "stderr": stderr.read()}


if __name__ == "__main__":
    with open(3, encoding="utf-8") as requests, open(4, "w") as answers:
        for line in requests:
            print(json.dumps(answer(json.loads(line))), file=answers, flush=True)
    os._exit(0)
