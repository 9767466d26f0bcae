"""The `concordant` command.

`main` parses the words (`arguments`), imports the one module that is named after the command, and turns every way
that it can end into an exit status. A command makes its config and circuit with `inputs`, calls the Python API, and
prints. Data goes to standard output and is the same in every pipe and file; remarks (`telling`) go to standard
error; only a terminal gets charts and shortened values. Start with `main` and `check`.
"""
