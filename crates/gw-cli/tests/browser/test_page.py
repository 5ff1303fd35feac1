"""The page of `--plot FILE.html` in a real browser, judged by its pixels. `./run` starts it."""

import io
import math
import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest
from PIL import Image, ImageChops
from playwright.sync_api import Browser, Page, expect, sync_playwright

FIXTURES = Path(__file__).parents[4] / "fixtures"
Plot = Callable[[str], Page]


@pytest.fixture(scope="session")
def browser() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        # With no graphics card, WebGL runs on the processor.
        flags = ["--enable-unsafe-swiftshader", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=os.environ["CHROMIUM"], args=flags)


@pytest.fixture
def plot(browser: Browser, tmp_path: Path) -> Iterator[Plot]:
    """Runs `gw` and opens its page, which must log no error and ask for nothing else."""
    for name in ["chiral/left.xyz", "chiral/right.xyz", "formats/skew.mrc"]:
        shutil.copy(FIXTURES / name, tmp_path)
    page = browser.new_page(viewport={"width": 800, "height": 520}, offline=True)
    faults: list[str] = []
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("console", lambda line: faults.append(line.text) if line.type == "error" else None)
    page.on("request", lambda ask: None if ask.is_navigation_request() else faults.append(ask.url))

    def open_plot(line: str) -> Page:
        command = [os.environ["GW"], *line.split(), "--plot", "page.html"]
        subprocess.run(command, cwd=tmp_path, check=True)
        page.goto((tmp_path / "page.html").as_uri())
        page.wait_for_selector("body[data-drawn]")
        return page

    yield open_plot
    page.close()
    assert faults == []


def pane(page: Page, place: int) -> Image.Image:
    """What a pane shows once it has come to rest."""
    shots = [b"", b"moving"]
    while shots[-1] != shots[-2]:
        shots.append(page.locator(".view").nth(place).screenshot())
    return Image.open(io.BytesIO(shots[-1])).convert("RGB")


def difference(one: Image.Image, other: Image.Image) -> int:
    """How many pixels are clearly not the same."""
    return sum(ImageChops.difference(one, other).convert("L").histogram()[24:])


def ink(picture: Image.Image) -> int:
    return difference(picture, Image.new("RGB", picture.size, "white"))


def write_potato(path: Path, rings: int) -> None:
    """A lumpy surface of `2 rings²` vertices."""
    around, lines = 2 * rings, []
    for ring in range(rings):
        for step in range(around):
            u, v = math.pi * (ring + 0.5) / rings, math.tau * step / around
            r = math.sin(u) * (1 + 0.2 * math.sin(3 * u + v))
            lines.append(f"v {3 * math.cos(u)} {2 * r * math.cos(v)} {r * math.sin(v)}")
            if ring:
                a, b = (ring * around + k % around + 1 for k in (step, step + 1))
                lines.append(f"f {a - around} {a} {b} {b - around}")
    path.write_text("\n".join(sorted(lines, key=lambda line: line[0] == "f")))


def test_both_shapes_turn_and_zoom_together(plot: Plot, tmp_path: Path) -> None:
    write_potato(tmp_path / "potato.obj", 12)
    page = plot("distance potato.obj potato.obj")
    first = pane(page, 0)
    # Its 288 vertices alone would cover far less.
    assert ink(first) > 20_000

    page.mouse.move(200, 280)
    page.mouse.down()
    page.mouse.move(260, 330, steps=3)
    page.mouse.up()
    page.mouse.move(0, 0)
    turned = pane(page, 0)
    assert difference(first, turned) > 5_000
    assert difference(turned, pane(page, 1)) < 500

    page.mouse.move(600, 280)
    page.mouse.wheel(0, 300)
    page.mouse.move(0, 0)
    assert ink(pane(page, 0)) < 0.8 * ink(turned)
    assert difference(pane(page, 0), pane(page, 1)) < 500

    page.get_by_text("Reset the view").click()
    assert difference(first, pane(page, 0)) < 500


@pytest.mark.parametrize("pair", ["left.xyz right.xyz", "skew.mrc skew.mrc"])
def test_shapes_can_be_laid_over_each_other(plot: Plot, pair: str) -> None:
    page = plot(f"distance {pair}")
    assert min(ink(pane(page, 0)), ink(pane(page, 1))) > 300
    page.get_by_label("lay over each other").check()
    expect(page.locator("figure:visible")).to_have_count(1)
    expect(page.locator("figure:visible span")).to_have_text(pair.split())
    assert ink(pane(page, 0)) > 300


def test_a_molecule_has_bonds(plot: Plot, tmp_path: Path) -> None:
    atoms = (line.split() for line in (tmp_path / "left.xyz").read_text().splitlines()[2:])
    (tmp_path / "bare.csv").write_text("\n".join(map(",".join, [["label", *"xyz"], *atoms])))
    page = plot("distance left.xyz bare.csv --atoms all")
    assert ink(pane(page, 0)) > ink(pane(page, 1)) + 300


def test_the_slider_plays_a_morph(plot: Plot) -> None:
    page = plot("morph left.xyz right.xyz --match-bonds --out way.xyz --frames 3")
    first = pane(page, 0)
    page.get_by_role("slider").press("ArrowRight")
    expect(page.locator("figure:visible")).to_contain_text("50% of the way")
    assert difference(first, pane(page, 0)) > 300


def test_a_point_shows_its_name_and_its_partner_as_text(plot: Plot, tmp_path: Path) -> None:
    name = "</script><img src=x onerror=alert(1)><!--"
    others = "a,3,0\nb,-2,1\nc,-1,-1\n"
    (tmp_path / "<b>.csv").write_text(f"label,x,y\n{name},0,0\n{others}")
    (tmp_path / "b.csv").write_text(f"label,x,y\n{others}middle,0,0\n")
    page = plot("distance <b>.csv b.csv")
    expect(page.locator("figcaption")).to_have_text(["<b>.csv", "b.csv"])
    page.locator(".view").first.hover()
    expect(page.locator("#tip")).to_have_text(
        f"{name}, point 0 of <b>.csv ↔ middle, point 3 of b.csv"
    )
    expect(page.locator("img, b")).to_have_count(0)
