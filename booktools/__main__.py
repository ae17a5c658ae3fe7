"""The command line: python -m booktools."""

import argparse
import io
import os
import sys
from pathlib import Path

from . import build, guard, homework, live, slides
from .pages import BUILD, CHAPTERS, SITE, STUDENT_SITE, notebook_pages


def page(name: str) -> Path:
    """Find a page from its name or its path."""
    path = CHAPTERS / f"{Path(name).stem}.md"
    if not path.is_file():
        known = ", ".join(sorted(other.stem for other in CHAPTERS.glob("*.md")))
        raise argparse.ArgumentTypeError(f"there is no page {name!r}; choose from {known}")
    return path


def main() -> None:
    """Run one command, and exit with a message if it fails."""
    parser = argparse.ArgumentParser(prog="python -m booktools", description="Build the book.")
    commands = parser.add_subparsers(dest="command", required=True)
    html = commands.add_parser("html", help="build the site and its notebooks")
    html.add_argument("--without-solutions", action="store_true", help="for a class")
    running = commands.add_parser("live", help="add a Python that runs in the browser to the site")
    running.add_argument("--without-solutions", action="store_true", help="to the site for a class")
    fetching = commands.add_parser("pyodide", help="only fetch and check that Python")
    for command in running, fetching:
        command.add_argument("--pyodide", type=Path, metavar="FOLDER", help="your own copy of it")
    commands.add_parser("pdf", help="build the PDF; needs XeLaTeX and latexmk")
    preview = commands.add_parser("preview", help="build one page alone")
    preview.add_argument("page", type=page)
    preview.add_argument("--pdf", action="store_true", help="as a PDF")
    refresh = commands.add_parser("refresh", help="store the outputs that nbval compares with")
    refresh.add_argument("pages", type=page, nargs="*", help="default: every page with code")
    decks = commands.add_parser("slides", help="make the lectures' slides from the built site")
    decks.add_argument("sources", type=Path, nargs="?", default=slides.SOURCES)
    sets = commands.add_parser("homework", help="write each student's notebooks, and a key")
    sets.add_argument("--seed", required=True, help="a number or a phrase that only you know")
    sets.add_argument("--students", required=True, help="their number, or a file of their names")
    sets.add_argument("--lectures", default="", help='such as "1 3"; default: all')
    marks = commands.add_parser("mark", help="mark the saved notebooks, and run none of their code")
    marks.add_argument("--seed", required=True, help="the one that made the homework")
    marks.add_argument("--submissions", required=True, help="a folder, or a zip file")
    marks.add_argument("--students", help="the roster; default: that of the homework made here")
    for command in sets, marks:
        command.add_argument("--problems", default="", metavar="FOLDER", help="your own problems")
    args = parser.parse_args()

    # The cells' arrays are small, so more threads only get in each other's way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A console may lack a name's letters.
    try:
        if args.command == "html":
            print(f"Open {build.html(with_solutions=not args.without_solutions)}")
        elif args.command == "pyodide":
            live.fetch(args.pyodide)
        elif args.command == "live":
            site = STUDENT_SITE if args.without_solutions else SITE
            print(f"Open {live.build(site, live.fetch(args.pyodide))}")
        elif args.command == "pdf":
            print(f"Open {build.pdf()}")
        elif args.command == "slides":
            for deck in slides.build(SITE, BUILD / "slides", args.sources):
                print(f"Open {deck}")
        elif args.command == "homework":
            students = homework.roster(args.students)
            problems = homework.course(args.problems, args.lectures)
            folder = homework.write(args.seed, students, BUILD / "homework", problems)
            print(f"Problems: {', '.join(problems)}")
            print(f"Students ({len(students)}): {'; '.join(students.values())}")
            print(f"Hand out the files in {folder / 'students'}\nKeep {folder / 'key.md'}")
        elif args.command == "mark":
            listed = homework.roster(args.students) if args.students else None
            report = homework.mark(args.seed, args.submissions, BUILD, listed, args.problems)
            print(*report, sep="\n")
        elif args.command == "preview":
            folder = BUILD / "preview" / args.page.stem
            print(f"Open {build.preview(args.page, folder, as_pdf=args.pdf)}")
        else:
            for path in args.pages or notebook_pages():
                print(guard.refresh(path))
    except (
        build.BuildError,
        guard.GuardError,
        homework.HomeworkError,
        live.LiveError,
        slides.SlideError,
    ) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
