import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from types import SimpleNamespace

import pytest

pytest.register_assert_rewrite("tests.support")


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs `iam ARGUMENTS` in an empty folder, and gives its code, out and err."""
    from iam.cli import main

    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        try:
            code = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return run
