"""Every python and sh block of the manual runs, in order, in one empty folder for each page."""

import os
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
OTHER_PAGES = [ROOT / "CONTRIBUTING.md", *sorted((ROOT / "benchmarks").glob("*.md"))]
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```", re.MULTILINE | re.DOTALL)
SETS_UP = "python3 -m venv"  # .ci/run runs these, and one of them starts this suite
PRINT_WORDS = r"printf '%s\n' "


def blocks(page):
    return [(kind, code) for kind, code in BLOCK.findall(page.read_text("utf-8")) if not code.startswith(SETS_UP)]


def as_python(script):
    """The shell still expands the words of a ddbound command, but the page's own process runs it, which is quicker."""
    steps = ["import subprocess as _subprocess; from ddbound.cli import main as _main"]
    for number, part in enumerate(re.split(r"^ddbound (.*)\n", script, flags=re.MULTILINE)):
        if number % 2:
            words = f"_subprocess.check_output(['bash', '-ec', {PRINT_WORDS + part!r}], text=True).splitlines()"
            steps.append(f"assert _main({words}) == 0")
        elif part:
            steps.append(f"_subprocess.run(['bash', '-ec', {part!r}], check=True)")
    return "\n".join(steps)


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="the snippets are for a POSIX shell")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_snippets(page, tmp_path):
    steps = [code if kind == "python" else as_python(code) for kind, code in blocks(page)]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "MPLBACKEND": "Agg"}
    run = subprocess.run([sys.executable, "-c", "\n".join(steps)], cwd=tmp_path, env=environment, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()


@pytest.mark.parametrize("page", PAGES + OTHER_PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if linked.name == "reference.md" and re.match(r"(ddbound|seglsq)\.", anchor):
            assert pkgutil.resolve_name(anchor)  # `mkdocs build` checks that the page shows it
        elif anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_map_of_the_code_names_files_that_exist():
    paths = re.findall(r"`([\w/]+(?:\.py|/))`", (ROOT / "docs" / "development.md").read_text("utf-8"))
    missing = [path for path in paths if not any((root / path).exists() for root in (ROOT, ROOT / "ddbound"))]
    assert len(paths) > 50 and set(missing) <= {"site/"}
