"""The arguments of erythra-tools, and its exit status."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Callable
from pathlib import Path

from .errors import Failure, Stopped, ToolError

_STATUS = "Exit status: 0 done, 2 bad input, 3 failure, 4 stopped or not finished."

_SWEEP_EXAMPLES = """values of --vary:
  'Body cell/Viscosity ratio = 1, 2, 5'        a list; a unit at its end serves all
  'Body cell/Center = 0, 0; 0, 1 um'           with semicolons, if the values hold commas
  'Body cell/Center[y] = 0 .. 2 um : 5'        five even values, of one component
  'Flow/Shear rate = 10 .. 1000 1/s : 5 log'   five values, even in the logarithm
  'Flow/Shear rate = 10 .. 1000 1/s log'       a range for --samples"""

_FIT_EXAMPLES = """values of --free:
  'Body cell/Shear modulus'                    starts from the case's value
  'Body cell/Shear modulus = 5 uN/m'           starts from this one
  'Body cell/Shear modulus = 1 .. 20 uN/m'     stays in this range

the measured table:
  force (pN), axial_diameter (um), axial_diameter_error (um)
  31, 10.4, 0.4
  68, 12.8, 0.5

with a sweep, --free names two of its keys, and the table has a row for each cell:
  contour_area (um^2), contour_deformation"""


def _whole(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"give a whole number from {least} to {most}")
        return int(text)
    return parse


def _add_program(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--program", metavar="FILE", help="erythra (default: $ERYTHRA_PROGRAM, "
                        "beside this tool, the checkout's build, or the PATH)")


def _add_campaign(parser: argparse.ArgumentParser, name: str) -> None:
    parser.add_argument("--set", action="append", default=[], metavar="'Section/Key = value'",
                        help="replace a value of the case in every run; may be repeated")
    parser.add_argument("--output", type=Path, metavar="DIR",
                        help=f"where the results go (default: output/CASE-{name})")
    parser.add_argument("--body", metavar="NAME", help="whose results count (default: the first)")
    parser.add_argument("--jobs", "-j", type=_whole(1, 4096), metavar="N",
                        help="runs at a time (default: as many as the cores allow)")
    parser.add_argument("--ranks", type=_whole(1, 65536), default=1, metavar="N",
                        help="MPI ranks for each run (default: 1)")
    _add_program(parser)


def _add_view(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument("directory", type=Path, metavar="DIR", help="the results of a run")
    parser.add_argument("--output", type=Path, metavar="FILE", help=f"default: {default}")
    parser.add_argument("--overwrite", action="store_true", help="replace that file if it exists")
    parser.add_argument("--frames", type=_whole(1, 2000), default=100, metavar="N",
                        help="the most frames of the animation (default: 100)")


def _add_sweep(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE.prm",
                        help="or the directory of a sweep, to continue it")
    parser.add_argument("--vary", action="append", default=[], metavar="'Section/Key = values'",
                        help="a key and its values; may be repeated (default: the case's own "
                        "comments '# vary: ...')")
    parser.add_argument("--samples", type=_whole(1, 100_000), metavar="N",
                        help="the points of a Latin hypercube over the ranges without a count")
    parser.add_argument("--seed", type=_whole(0, 2**32 - 1), default=0, metavar="N",
                        help="of the hypercube (default: 0)")
    parser.add_argument("--points", type=Path, metavar="FILE.csv",
                        help="points of your own: a column for each key, and a row for each point")
    _add_campaign(parser, "sweep")
    parser.add_argument("--plot", metavar="COLUMN", help="the result that the picture shows")
    parser.add_argument("--retry", action="store_true", help="run the failed points again")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--slurm", action="store_true", help="write a job array, and run nothing")
    mode.add_argument("--collect", action="store_true",
                      help="write the table and the picture, and run nothing")


def _add_counter(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", type=Path, metavar="SWEEP", help="a sweep's directory or table")
    parser.add_argument("--weights", choices=("table", "isotropic", "equal"),
                        help="from a column 'weight', with all directions of release alike, or "
                        "with all rows alike (default: the first that the table allows)")
    parser.add_argument("--mcv", metavar="VOLUME",
                        help="the sample's true mean volume (default: that of the table's cells)")
    parser.add_argument("--rdw", default="13", metavar="PERCENT",
                        help="its true spread (default: 13)")
    parser.add_argument("--reference", metavar="HEIGHT",
                        help="the pulse that the exact calibration reads as that mean volume "
                        "(default: that of the most edge-on transit)")
    parser.add_argument("--bead", metavar="BEAD", help="a latex bead's pulse, as a height, a "
                        "run's directory or a case to run (default: a bead.prm beside the case "
                        "or the table)")
    parser.add_argument("--bead-diameter", default="5 um", metavar="LENGTH",
                        help="if --bead is a height (default: 5 um)")
    parser.add_argument("--shape-factor", default="1.5", metavar="NUMBER",
                        help="the bead counts as this times its volume (default: 1.5)")
    parser.add_argument("--output", type=Path, metavar="DIR", help="where the results go "
                        "(default: the sweep's directory, or output/TABLE-counter)")
    _add_program(parser)


def _add_fit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE.prm",
                        help="or a sweep's directory or table, to fit a population")
    parser.add_argument("measured", type=Path, metavar="MEASURED.csv")
    parser.add_argument("--free", action="append", required=True, metavar="'Section/Key = start'",
                        help="a parameter to estimate; may be repeated")
    parser.add_argument("--column", action="append", default=[], metavar="'header = meaning'",
                        help="a key, a result, time, RESULT_error or ignore; may be repeated")
    _add_campaign(parser, "fit")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("erythra-tools", epilog=_STATUS,
                                     description="Shows, sweeps and fits the results of erythra.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, examples: str = "") -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose,
                                   epilog=f"{examples}\n\n{_STATUS}".strip(),
                                   formatter_class=argparse.RawDescriptionHelpFormatter)

    _add_view(command("report", "Writes one HTML page about a run."), "DIR/report.html")
    _add_view(command("movie", "Writes a run's animation as GIF or MP4."),
              "DIR/movie.mp4 if ffmpeg is installed, and otherwise DIR/movie.gif")
    _add_sweep(command("sweep", "Runs a case over a grid or a Latin hypercube.", _SWEEP_EXAMPLES))
    _add_counter(command("counter", "Turns Coulter pulses into volumes, MCV and RDW."))
    _add_fit(command("fit", "Estimates parameters from measurements.", _FIT_EXAMPLES))
    return parser


def run_command_line(arguments: list[str], launcher: Path) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace", line_buffering=True)
    options = _parser().parse_args(arguments, argparse.Namespace(launcher=launcher))
    try:
        # Only now, since Matplotlib and SciPy take a second to load.
        module = importlib.import_module(f".{options.command}", __package__)
        getattr(module, f"run_{options.command}")(options)
        return 0
    except ToolError as error:
        ending = error
    except KeyboardInterrupt:
        ending = Stopped("Interrupted.", "Run the same command again.")
    except MemoryError:
        ending = Failure("The memory is exhausted.", "Use a machine with more, or fewer --frames.")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Failure.exit_status
    except OSError as error:
        ending = Failure(f"{error.filename or options.command}: {error.strerror}.",
                         "Check the path, its permissions and the free space.")
    print(ending, file=sys.stderr)
    return ending.exit_status
