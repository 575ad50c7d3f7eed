"""Where the rule and claim files that ship with the package are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# A wheel holds them inside the package; a checkout holds them beside it.
RULES_FOLDER = _PACKAGE / "rules" if (_PACKAGE / "rules").is_dir() else _PACKAGE.parent / "rules"
CLAIMS_FOLDER = RULES_FOLDER / "claims"
