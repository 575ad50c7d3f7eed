"""Rewrites the generated part of docs/corrections.md from the claim files. Run it with .venv/bin/python."""

from pathlib import Path

from qalgebra import verify
from qalgebra.cli.tables import lets_used
from qalgebra.proofs.claims import Claim, paper_claims
from qalgebra.syntax.text import to_text

PAGE = Path(__file__).resolve().parents[1] / "docs" / "corrections.md"
START, END = "<!-- generated from rules/claims -->\n", "<!-- end of the generated part -->\n"


def section(claim: Claim) -> str:
    (verdict,) = verify(claim.id)
    assert verdict
    assert verdict.printed is not None
    found = verdict.printed.counterexample
    assert found is not None
    lines = [f"### {claim.title}", "", f"{claim.place}; claim `{claim.id}`. {claim.note}", ""]
    lines += [f"- As printed: `{line.text}`" for line in claim.printed]
    lines += [f"- As corrected: `{line.text}`" for line in claim.assertions]
    if lets := lets_used(claim, verdict):
        lines.append("- Where: " + "; ".join(f"`{to_text(let.equation)}`" for let in lets))
    lines.append(f"- The printed form fails at {found.where}, where left − right is `{found.difference}`.")
    lines.append(f"- The corrected form is proved for {verdict.scope}.")
    return "\n".join(lines) + "\n"


def current_page() -> str:
    text = PAGE.read_text(encoding="utf-8")
    sections = [section(claim) for claim in paper_claims().values() if claim.printed]
    return "\n".join([text[: text.index(START)] + START, *sections, text[text.index(END) :]])


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
