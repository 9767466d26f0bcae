"""Findings as text and as an HTML page.

`words` has every sentence about a verdict, which the commands and the page share. No answer is called exact if it
rests on a rounding or an assumption, and no note is left out. `page` adds pictures of the trace: `timeline` turns it
into arrays, `overview` maps a large circuit, and `diagram` draws the gates near the one that matters. All HTML goes
through `markup`, which escapes what a file could have put there. Start with `words`.
"""
