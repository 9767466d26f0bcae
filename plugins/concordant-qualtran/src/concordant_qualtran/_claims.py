"""Expressions about a bloq's numbers, rewritten for the unsigned registers of its circuit."""

from __future__ import annotations

import re
from collections.abc import Mapping

from concordant_core import InputError
from concordant_core.interfaces.readers import quoted
from concordant_qualtran._registers import Word

_NAME = r"""(?:(\w+)|'([^'\\]*)'|"([^"\\]*)")"""
_INDEX = re.compile(r"\s*\[\s*(\d{1,18})\s*\]")
_OLD_THEN_INDEX = re.compile(rf"\bold\s*\((?P<name>\s*{_NAME}(?:{_INDEX.pattern})*)\s*\)(?P<index>(?:\s*\[[^][]*\])+)")
_TOKEN = re.compile(rf"(?P<open>\bold\s*\(|\()|\)|{_NAME}(?P<indices>(?:{_INDEX.pattern})*)")


def rewritten(text: str, lefts: Mapping[str, Word], rights: Mapping[str, Word]) -> str:
    """A whole signed word gets its sign, and an element of an array its quotes. Digits and slices stay unsigned."""
    # For each bracket that is open, whether it lies within `old`.
    is_old, words_at_start = [False], {**rights, **lefts}

    def rewrite(token: re.Match[str]) -> str:
        if token["open"]:
            is_old.append(is_old[-1] or token["open"] != "(")
            return token[0]
        if token[0] == ")":
            del is_old[max(1, len(is_old) - 1) :]
            return token[0]
        words, rest = words_at_start if is_old[-1] else rights, token["indices"]
        name = stem = token[2] or token[3] or token[4] or ""
        while name not in words and (index := _INDEX.match(rest)):
            name, rest = f"{name}[{int(index[1])}]", rest[index.end() :]
        if not (word := words.get(name)):
            _refuse_misuse(stem, words, lefts, text)
            return token[0]
        spelt = name if name == token[2] else repr(name)
        if word.sign_weight and not rest and not token.string[token.end() :].lstrip().startswith("["):
            return f"({spelt} - {spelt}[{len(word.digits) - 1}] * {word.sign_weight})"
        return spelt + rest

    result = _TOKEN.sub(rewrite, moved := _OLD_THEN_INDEX.sub(r"old(\g<name>\g<index>)", text))
    return text if result == moved else result


def _refuse_misuse(stem: str, words: Mapping[str, Word], lefts: Mapping[str, Word], text: str) -> None:
    """The circuit has a meaning for some of these names, but it is none that the bloq gives them."""
    if elements := [name for name in words if name.startswith(f"{stem}[")]:
        raise InputError(f"in {quoted(text)}, {stem!r} is an array: name an element, {elements[0]} to {elements[-1]}")
    if any(stem in (name, name.partition("[")[0]) for name in lefts):
        raise InputError(f"in {quoted(text)}, {stem!r} is only an input of the bloq: put it in old()")
