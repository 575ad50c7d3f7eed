import runpy
from pathlib import Path


def test_the_page_matches_the_claim_files():
    script = runpy.run_path(str(Path(__file__).resolve().parents[1] / "scripts" / "corrections.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["current_page"](), (
        "run scripts/corrections.py"
    )
