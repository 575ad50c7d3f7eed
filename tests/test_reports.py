from html.parser import HTMLParser

import pytest
from commands import run
from markdown_it import MarkdownIt
from tex import compile_tex

from qalgebra.cli.reports import write_report
from qalgebra.proofs.claims import paper_claims
from qalgebra.proofs.verdict import Report, Verdict

TITLE = r"<script>x</script> \input{nowhere} $5 & 100% a_b [x](y) *z* | `c` é ⊗ 中 &amp; ~^"
CLAIMS = f"""
let X[i] = e_i
claim first "{TITLE}"
  note "{TITLE}"
  place "{TITLE}"
  for i in 1..n-1: S(X_i) = -X_i/q   # <b>a comment</b>
  printed S(e1) = -e1
claim second
  requires first
  e1/K1 f1 = <img src=x> \\bye
claim a-partitions
  requires second
  1 == 1
"""


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def report_on(claims, path, *options):
    outcome = run("prove", claims, *(options or ("--n", 2)), "--report", path)
    assert outcome[:2] == run("prove", claims, *(options or ("--n", 2)))[:2]
    return path.read_text("utf-8")


def test_html_is_self_contained_and_keeps_text_as_text(tmp_path):
    page = Page(report_on(CLAIMS, tmp_path / "report.html"))
    assert {"math", "svg", "figure"} <= page.tags and not {"script", "img", "link"} & page.tags
    assert all(link.startswith("#") for link in page.links)
    assert page.text.count(TITLE) == 4
    for part in (
        "proved for n = 2",
        "refuted, as expected, at n = 2",
        "Corrections",
        "Definitions",
        "failed",
    ):
        assert part in page.text
    assert "a-partitions: not checked here" in page.text


def test_markdown_keeps_text_as_text(tmp_path):
    source = report_on(CLAIMS, tmp_path / "report.md")
    page = Page(MarkdownIt("commonmark").enable("table").render(source))
    assert page.text.count(TITLE) == 4 and not {"script", "img", "a"} & page.tags
    assert r"S(X_{i}) = -\frac{X_{i}}{q}" in source and "-->" in source


def test_latex_keeps_text_as_text(tmp_path):
    compile_tex(report_on(CLAIMS, tmp_path / "report.tex"), tmp_path)


def test_every_statement_of_the_paper_is_typeset(tmp_path):
    claims = list(paper_claims().values())
    pending = Verdict("", "undecided")
    report = Report(tuple(Verdict(c.id, "undecided", printed=pending if c.printed else None) for c in claims))
    write_report(tmp_path / "report.html", report, claims)
    assert "\\" not in Page((tmp_path / "report.html").read_text("utf-8")).text
    write_report(tmp_path / "report.tex", report, claims)
    compile_tex((tmp_path / "report.tex").read_text("utf-8"), tmp_path)


def test_verify_shows_the_evidence_for_its_pictures(tmp_path):
    assert run("verify", "a-partitions", "--n", 3, "--report", tmp_path / "report.md").status == 0
    assert "a-partitions: proved, n = 3" in (tmp_path / "report.md").read_text("utf-8")


def test_a_division_by_an_operator_keeps_its_side(tmp_path):
    assert "e_{1} K_{1}^{-1} f_{1} =" in report_on("e1/K1*f1 = 0", tmp_path / "report.md")


def test_the_statement_shown_is_the_one_decided(tmp_path):
    claim = "claim c\n  e1^2 != 0\n  graded e1^2 == 0"
    assert "e_{1}^{2} = 0" in report_on(claim, tmp_path / "report.md", "--parity", "01")


@pytest.mark.parametrize("name", ["report.pdf", "missing/report.md"])
def test_a_bad_name_is_refused_first(tmp_path, name):
    outcome = run("prove", "1 == 1", "--n", 2, "--report", tmp_path / name)
    assert outcome.status == 2 and not outcome.out
