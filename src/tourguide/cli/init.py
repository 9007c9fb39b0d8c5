"""``tourguide init``: write a starting venue for a map, a scan, an Open-RMF building or saved waypoints."""

import csv
import io
import json
import math
import shlex
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

import typer

from tourguide.files import write_atomically
from tourguide.model import InputError

_REPLACE = "Choose another --out, or replace it with --force."
_SCAN = "For a scan (glTF, GLB, OBJ or PLY)"


def _scan_option(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel=_SCAN, show_default=False)


def init(
    map_file: Annotated[
        Path,
        typer.Argument(
            metavar="MAP", help="A Nav2 map's YAML file, a scan's mesh, an Open-RMF .building.yaml, or waypoints."
        ),
    ],
    out: Annotated[Path, typer.Option(help="The venue file to write.")] = Path("venue.yaml"),
    keepout: Annotated[Path | None, typer.Option(help="A Nav2 keepout mask's YAML file.")] = None,
    waypoints: Annotated[Path | None, typer.Option(help="Waypoints saved by Nav2's RViz panel, as exhibits.")] = None,
    pois: Annotated[int, typer.Option(min=1, help="How many example exhibits to place.")] = 8,
    robots: Annotated[int, typer.Option(min=1, help="How many robots.")] = 2,
    speed: Annotated[float, typer.Option(help="The robots' speed in metres per second.")] = 0.45,
    radius: Annotated[float, typer.Option(help="The robots' radius in metres.")] = 0.22,
    force: Annotated[bool, typer.Option("--force", help="Replace the venue file if it exists.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print only JSON.")] = False,
    up: Annotated[str | None, _scan_option("The axis that points up: x, y, z, -x, -y or -z. Default: found.")] = None,
    unit: Annotated[str | None, _scan_option("m, cm, mm, in, ft, or the metres in one unit. Default: found.")] = None,
    storey: Annotated[int | None, _scan_option("Which to map, from 1 upwards. Default: the lowest large one.")] = None,
    height: Annotated[float | None, _scan_option("The robots' height in metres. Default: 1.2.")] = None,
    resolution: Annotated[float | None, _scan_option("The map's metres per cell. Default: 0.05.")] = None,
) -> None:
    """Write a starting venue for your own map, scan or building, and an example visitor list beside it."""
    from tourguide.venue import limits, read_map, write_venue
    from tourguide.venue.importers import scan
    from tourguide.venue.importers.sources import import_source
    from tourguide.venue.importers.starter import StarterFleet, relative_path, starter_draft

    out = out / "venue.yaml" if out.is_dir() else out
    ranges = (
        ("speed", speed, 0.001, 100),
        ("radius", radius, 0, 100),
        ("pois", pois, 1, limits.POIS),
        ("robots", robots, 1, limits.ROBOTS),
    )
    faults = [
        f"--{name} must be from {low} to {high}, but is {value:g}."
        for name, value, low, high in ranges
        if not low <= value <= high
    ]
    chosen: dict[str, Any] = {"up": up, "unit": unit, "storey": storey, "height": height, "resolution": resolution}
    chosen = {name: value for name, value in chosen.items() if value is not None}
    is_scan = map_file.suffix.lower() in scan.SUFFIXES
    new_map = out.with_name(f"{out.stem}_map.yaml")
    if not is_scan:
        faults += [f"--{name} applies only to a scan, and {map_file} is not a mesh." for name in chosen]
    elif waypoints:
        faults.append("--waypoints needs the Nav2 map that they were saved on, not a scan.")
    if out.resolve() in {given.resolve() for given in (map_file, keepout, waypoints) if given}:
        faults.append(f"{out}: this is the map itself. Choose another --out.")
    elif not force:
        written = (out, new_map, new_map.with_suffix(".pgm")) if is_scan else (out,)
        faults += [f"{path}: the file exists. {_REPLACE}" for path in written if path.exists()]
    if faults:
        raise InputError(*faults)

    mask = read_map(keepout) if keepout else None
    fleet = StarterFleet(robots, speed, radius)
    if is_scan:
        made = scan.map_scan(map_file, scan.ScanOptions(**chosen))
        with TemporaryDirectory() as folder:  # No map is replaced until its venue is sure to follow.
            made.write(trial := Path(folder, new_map.name))
            try:
                draft = starter_draft(read_map(trial), mask, out.parent, pois, fleet)
            except InputError:
                cause = f"{map_file}: a robot of radius {radius:g} m fits nowhere in this scan."
                raise InputError(" ".join([cause, *made.assumptions])) from None
        made.write(new_map)
        draft |= {"map": new_map.name, "scan": relative_path(map_file, out.parent)}
        warnings, more = made.warnings, {"map": str(new_map), "assumptions": made.assumptions}
    else:
        draft, files, warnings = import_source(map_file, mask, waypoints, out, pois, fleet)
        if not force and (old := [path for name in files if (path := out.with_name(name)).exists()]):
            raise InputError(*(f"{path}: the file exists. {_REPLACE}" for path in old))
        out.parent.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            write_atomically(out.with_name(name), content)
        more = {"maps": [str(out.with_name(floor["map"])) for floor in draft["floors"]]} if files else {}
    out.parent.mkdir(parents=True, exist_ok=True)
    write_venue(draft, out)
    listing = out.with_name("visitors.csv")
    is_new = not listing.exists()
    if is_new:
        write_atomically(listing, _example_visitors([poi["name"] for poi in draft["pois"]], 3 * robots))

    if as_json:
        print(
            json.dumps({"venue": str(out), "visitors": str(listing) if is_new else None, "warnings": warnings} | more)
        )
        return
    if is_scan:
        print(*made.assumptions, f"Wrote the map {new_map} and its image.", sep="\n")
    elif more:
        print(f"Wrote the maps {', '.join(more['maps'])} and their images.")
    for warning in warnings:
        print(f"Warning: {warning}")
    venue, visitors = shlex.quote(str(out)), shlex.quote(str(listing))
    print(f"Wrote {out}" + (f" and {listing}." if is_new else f", and left {listing} as it was."))
    if draft["pois"][0]["name"] == "exhibit_1":
        print("Its start and exhibits are examples. Move and rename them, then run:\n")
    else:
        print("Each waypoint is an exhibit, and the start is an example. Edit them as you need, then run:\n")
    print(f"  tourguide check {venue} --plot venue.png")
    print(f"  tourguide plan {venue} --visitors {visitors} --plot plan.png")


def _example_visitors(pois: list[str], count: int) -> str:
    step = math.ceil(len(pois) / 3)
    rows = ((f"visitor{number + 1}", ";".join(pois[number % step :: step]), "") for number in range(count))
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows([("name", "requests", "party"), *rows])
    return text.getvalue()
