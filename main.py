"""Start the editor, or hand a subcommand to the command line."""

import sys


def main() -> int:
    # Imported here, so that a spawned worker process and the command line never load Qt.
    from engine.cli.app import is_command, run

    arguments = sys.argv[1:]
    if is_command(arguments):
        return run(arguments)

    from gui.app import start

    return start(arguments)


if __name__ == "__main__":
    sys.exit(main())
