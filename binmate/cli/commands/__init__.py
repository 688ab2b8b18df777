"""The commands. Each turns its flags into one call of the public API, and prints the result."""

from typer import Typer

from binmate.cli.commands import compare, examples, fit, new, optimize, plan, report, run, schema
from binmate.cli.options import Version

app = Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _program(version: Version = False) -> None:
    """Simulate and plan selective assembly. Try: binmate run gearbox"""


app.command()(new.new)
app.command()(run.run)
app.command()(plan.plan)
app.command()(compare.compare)
app.command()(optimize.optimize)
app.command()(fit.fit)
app.command()(report.report)
app.command()(examples.examples)
app.command()(schema.schema)
