"""The LaTeX in which converters write units and marks. Any other command stays in the text."""

import re

_FORMULA = re.compile(
    r"(?<!\\)\$\$?((?:\\.|[^$\\]){1,500}+)\$\$?"
    r"|\\\(((?:(?!\\[()]).){0,200}?(?:\\[a-zA-Z%]|\^ ?\{)(?:(?!\\[()]).){0,200})\\\)"  # else they are escaped brackets
)
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|\S")
_WORDS = re.compile(r"(?<=\\text)\s*\{[^{}]*\}")
_DEGREE = re.compile(r"\^\{*°\}*")
_RAISED = re.compile(r"\^(?:\{([^{}]*)\}|([^{}]))")
_CIRCLED = re.compile(r"\\textcircled\{+([1-9])\}+")
_SPACE_IN_A_UNIT = re.compile(r"(?<!\d) | (?!\d)")
_FONTS = (
    *("mathrm", "mathsf", "mathbf", "mathit", "mathtt", "text", "textrm", "textbf", "textit", "mbox", "operatorname"),
    *("mathord", "textnormal", "mathnormal", "small", "mathbb"),
    *("rm", "bf", "it", "sf", "boldsymbol", "pmb", "underline", "displaystyle", "textstyle", "scriptstyle"),
)
_COMMANDS = {
    **dict.fromkeys((*_FONTS, "left", "right", "!"), ""),
    **dict.fromkeys((",", ";", ":", " ", "quad", "qquad", "thinspace", "enspace"), " "),
    **dict.fromkeys(("circ", "degree", "textdegree"), "°"),
    **dict.fromkeys(("geq", "ge", "geqq", "geqslant"), "≧"),
    **dict.fromkeys(("leq", "le", "leqq", "leqslant"), "≦"),
    **dict.fromkeys(("ast", "star", "*"), "*"),
    **{"textsuperscript": "^", "textasciitilde": "~", "textcelsius": "℃", "lbrack": "[", "rbrack": "]", "colon": ":"},
    **{"%": "%", "sim": "~", "times": "×", "cdot": "・", "pm": "±", "celsius": "℃", "lt": "<", "gt": ">", "\\": "\n"},
}


def without_latex(text: str) -> str:
    text, count = _FORMULA.subn(lambda formula: _as_text(formula[1] or formula[2]), text)
    return re.sub("° ?C", "℃", text) if count else text


def _as_text(formula: str) -> str:
    """Spaces in a formula mean nothing: `2 0` is 20. Those that are spelt out keep two numbers apart."""
    formula = _WORDS.sub(lambda words: words[0].replace(" ", "~"), formula)
    text = "".join(map(_spelt_out, _TOKEN.findall(formula)))
    text = _CIRCLED.sub(lambda digit: chr(ord("①") + int(digit[1]) - 1), _DEGREE.sub("°", text))
    text = _RAISED.sub(lambda raised: f"<sup>{raised[1] or raised[2] or ''}</sup>", text)
    text = _SPACE_IN_A_UNIT.sub("", re.sub(" +", " ", re.sub("[{}]", "", text)))
    return text.replace("_", r"\sb")  # so that a subscript stays as a command


def _spelt_out(token: str) -> str:
    if token.startswith("\\"):
        return _COMMANDS.get(token[1:], token)
    return " " if token == "~" else token
