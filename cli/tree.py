"""`wearline tree`."""

from dataclasses import asdict, astuple
from pathlib import Path

import click

from wearline.cli.output import json_option, print_json, print_table, warn
from wearline.models.errors import WearlineError
from wearline.models.wording import number

_MEASURES = ("Birnbaum", "Criticality", "Fussell-Vesely", "Risk achievement", "Risk reduction")
_SHOWN_CUT_SETS = 10


@click.command("tree")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--no-cut-sets", is_flag=True, help="Skip the cut sets, and so Fussell-Vesely.")
@json_option
def command(file: Path, no_cut_sets: bool, as_json: bool) -> None:
    """Solve a fault tree in Open-PSA XML exactly."""
    from wearline.services.seasons.tree_files import MOST_BYTES, solve_file

    try:
        with file.open("rb") as opened:
            data = opened.read(MOST_BYTES + 1)
    except OSError as error:
        raise WearlineError(f"Cannot read {file}: {error.strerror}.") from None
    solved = solve_file(file.name, data, with_cut_sets=not no_cut_sets)
    cut_sets, events = solved.cut_sets, solved.ranking.events
    if cut_sets and not solved.tree.coherent:
        warn("The tree has NOT or XOR gates. Its cut sets leave out events that must not occur.")
    elif not solved.ranking.exact:
        warn("The tree is large, so Fussell-Vesely is the rare-event approximation.")
    if as_json:
        count = cut_sets.count if cut_sets else None
        importance = [asdict(one) for one in events]
        print_json({"probability": solved.probability, "cut_sets": count, "importance": importance})
        return

    click.echo(f"Probability of {solved.tree.label(solved.tree.top)}: {solved.probability:.6g}")
    if cut_sets:
        click.echo(
            f"Minimal cut sets: {cut_sets.count:,} (upper bound {cut_sets.upper_bound:.6g}, "
            f"rare event {cut_sets.rare_event:.6g})\n"
        )
        likeliest = cut_sets.likeliest[:_SHOWN_CUT_SETS]
        rows = ([", ".join(one.events), f"{one.probability:.4g}"] for one in likeliest)
        print_table(["Likeliest cut sets", "Probability"], rows)
    click.echo()
    print_table(
        ["Event", "Probability", *_MEASURES],
        ([one.event, *(number(value, 4) for value in astuple(one)[1:])] for one in events),
    )
