"""What a run found out, as plain values that the proof writes and the display reads.

`findings` has the fields of a report, which are the keys of `--json`. Its verdict is always that of the circuit as
written, while its `trace` follows the route that gave the shots, gate by gate, and is not saved. `summaries` keeps
what is worth showing of many shots. Start with `findings`.
"""
