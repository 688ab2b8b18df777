"""The manual's examples run, and its reference pages leave nothing out.

In a page, a `toml` block that begins `# NAME.toml` is saved under that name. In a `console` block,
a line that begins `$ binmate` is run, and each line after it must begin a line of its output.
`pycon` blocks are doctests.
"""

import doctest
import re

import pytest
from pydantic import BaseModel
from typer.main import get_command

import binmate
from binmate.cli.commands import app
from simulator.outcomes.metrics import METRICS
from simulator.product.binning import RULES
from simulator.scenario import components, distributions, features, fits, graded, schema, wander
from tests.support import METHODS, ROOT, write

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
BLOCK = re.compile(r"^```(toml|console|pycon)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if BLOCK.search(text)])
def test_the_examples_run(page, cli):
    names = {"__name__": "__main__"}
    for language, block in BLOCK.findall(PAGES[page]):
        if language == "toml":
            write(re.match(r"# (\S+\.toml)\n", block)[1], block)
        elif language == "pycon":
            examples = doctest.DocTestParser().get_doctest(block, names, page, None, 0)
            assert doctest.DocTestRunner().run(examples, clear_globs=False).failed == 0
            names = examples.globs
        else:
            for example in block.split("$ binmate ")[1:]:
                command, *wanted = example.splitlines()
                printed = cli(command).stdout.replace("\\", "/").replace("\n  ", " ")
                for line in wanted:
                    assert f"\n{line}" in f"\n{printed}"


@pytest.mark.parametrize("page", PAGES)
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.+)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def scenario_keys():
    modules = components, distributions, features, fits, graded, schema, wander
    tables = [own for m in modules for own in vars(m).values() if isinstance(own, type)]
    return {
        field.alias or name
        for table in tables
        if issubclass(table, BaseModel) and table is not BaseModel
        for name, field in table.model_fields.items()
    }


def flags():
    commands = get_command(app).commands.values()
    return {o for c in commands for p in c.params for o in p.opts if o.startswith("--")}


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("docs/scenario.md", scenario_keys()),
        ("docs/commands.md", {*flags(), *binmate.examples()}),
        ("docs/metrics.md", METRICS),
        ("docs/methods.md", [*METHODS, *RULES]),
        ("docs/python.md", binmate.__all__),
    ],
)
def test_a_reference_page_names_everything(page, names):
    text = PAGES[page]
    assert [name for name in names if not re.search(rf"`\[?{re.escape(name)}\b", text)] == []


def test_the_readme_lists_every_page():
    assert [page for page in PAGES if f"]({page})" not in PAGES["README.md"]] == ["README.md"]
