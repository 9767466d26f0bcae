"""The choices for one run, and the backends that they name.

A `Config` is a frozen value, checked when it is made, with a registry of its own, so several can be used side by side.
Start with `config.py`. `settings.py` lists the settings, and `discovery.py` reads them from files and variables.
`registry.py` asks each plugin for its backends through the hook in `hooks.py`, and imports one only when it is used.
"""
