import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from lvbook.display import STATIC_VARIABLE


@pytest.mark.slow
@pytest.mark.parametrize(("static", "pieces"), [("1", ["one line\n"]), ("", ["one", " line\n"])])
def test_only_a_build_holds_printed_text_until_the_cell_ends(static, pieces, monkeypatch):
    monkeypatch.setenv(STATIC_VARIABLE, static)
    code = 'import time, lvbook; print("one", end=""); time.sleep(1.5); print(" line")'
    notebook = NotebookClient(new_notebook(cells=[new_code_cell(code)])).execute()
    assert [output.text for output in notebook.cells[0].outputs] == pieces
