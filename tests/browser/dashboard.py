"""The dashboard as a user handles it."""

import io
import re

import numpy as np
import pandas as pd
from PIL import Image
from playwright.sync_api import expect
from scipy.spatial import KDTree

# For a slow or busy machine; nothing waits this long when all is well.
expect.set_options(timeout=30_000)

PLOT = "document.querySelector('#map .js-plotly-plot')"
DRAWN = "dash_clientside.panes.drawn()"
_ALL_MAPS_DRAWN = f"""() => {{
    const [layout, frame] = [{PLOT}?._fullLayout, document.getElementById('map')];
    const text = id => document.getElementById(id).textContent;
    const isDue = text('map-caption').includes('Surface:') || {DRAWN}?.hasSurface;
    const hasSurface = isDue && !text('surface-problem');
    if (hasSurface && frame.dataset.surface !== 'current') return false;
    if (frame.dataset.ground !== 'drawn') return false;
    return layout?._subplots.map.length
        && layout._subplots.map.every(id => layout[id]._subplot?.map?.loaded());
}}"""
_COARSE = "if (!sessionStorage.sharp) window.devicePixelRatio = 0.25"
# The sliders' ticks take dozens of fits after every step.
_WITHOUT_TICKS = """{
    const ask = window.fetch;
    window.fetch = async (address, ...more) =>
        String(address).endsWith('slider-marks') && !window.wantsTicks
            ? Response.json({}) : ask(address, ...more);
}"""
_SHARPEN = f"""() => {{
    [sessionStorage.sharp, window.devicePixelRatio] = [true, 1];
    const layout = {PLOT}._fullLayout;
    return Promise.all(layout._subplots.map.map(id => new Promise(drawn => {{
        const map = layout[id]._subplot.map;
        map.once('idle', () => drawn());
        map.setPixelRatio(1);
        map.triggerRepaint();
    }})));
}}"""
_SOON_FITTING = """async () => {
    await new Promise(done => setTimeout(done, 60));
    return document.body.classList.contains('fitting') || !!dash_clientside.sliders?.drag();
}"""


class Dashboard:
    """Collects console errors and outside requests in `problems`.

    The atlas is switched off unless it is asked for: without a graphics card, drawing its surface
    makes every step cost over twice as much. Likewise the map's canvas has a sixteenth of its
    pixels, until `pixels` is called, unless it is `sharp`: by default, only with the atlas.
    With a coarse map the sliders get no ticks, until a test sets `window.wantsTicks`.
    """

    def __init__(self, page, url, address=None, atlas=False, sharp=None):
        self.page, self.problems, self._pending, self._atlas = page, [], set(), atlas
        self._allowed, self._sharp = (f"{url}/",), atlas if sharp is None else sharp
        if not self._sharp:
            page.add_init_script(_COARSE)
            page.add_init_script(_WITHOUT_TICKS)
        page.on("console", lambda m: m.type == "error" and self.problems.append(m.text))
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("request", self._pending.add)
        page.on("requestfinished", self._pending.discard)
        page.on("requestfailed", self._pending.discard)
        page.context.on("request", self._note_if_outside)
        page.on("close", lambda _: page.context.remove_listener("request", self._note_if_outside))
        page.on("dialog", lambda dialog: dialog.accept())
        self.open(address or url)

    def open(self, address=None):
        """Without an address, a reload."""
        self._pending.clear()
        self.page.goto(address) if address else self.page.reload()
        expect(self.page.locator("#headline")).to_contain_text("station", timeout=60_000)
        if not self._atlas:
            self.page.evaluate("dash_clientside.set_props('show-atlas', {checked: false})")
        self.settle()

    def answer_outside(self, start, handler):
        """Requests whose address starts so are expected, and go to this handler of routes."""
        self._allowed += (start,)
        self.page.context.route(re.compile(f"^{re.escape(start)}"), handler)

    def _note_if_outside(self, request):
        if request.url.startswith("http") and not request.url.startswith(self._allowed):
            self.problems.append(f"outside request: {request.url}")

    def settle(self):
        """Wait until no callback has been under way for a moment, and the map is drawn."""
        quiet = 0
        for _ in range(6000):
            fitting = self.page.evaluate(_SOON_FITTING)
            quiet = 0 if fitting or any(r.method != "GET" for r in self._pending) else quiet + 1
            if quiet == 8 and self._map_is_drawing():
                quiet = 0  # Once it is drawn, it asks for the surface.
            if quiet == 8:
                break
        assert quiet == 8, "the page never came to rest"

    def until(self, holds, otherwise):
        """Wait for something that a handler of the page's events brings about."""
        for _ in range(600):
            if holds():
                return
            self.page.wait_for_timeout(50)
        raise AssertionError(otherwise)

    def _map_is_drawing(self):
        shown = self.page.locator("#map").is_visible() and self.page.locator("#no-map").is_hidden()
        if not shown or self.page.evaluate(_ALL_MAPS_DRAWN):
            return False
        self.page.wait_for_function(_ALL_MAPS_DRAWN)
        return True

    def text(self, selector):
        return self.page.locator(selector).inner_text()

    def notes(self):
        """Folded or not."""
        return self.page.locator("#notes").text_content()

    def click(self, selector):
        self.page.locator(selector).click()
        self.settle()

    def tab(self, name):
        self.click(f"role=tab[name='{name}']")

    def layer(self, name):
        self.click(f"#layer >> text='{name}'")

    def upload(self, *paths):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name="Upload files").click()
        chooser.value.set_files(paths)
        self.settle()

    def enter(self, box, value):
        self.page.locator(f"#{box}").fill(str(value))
        self.page.keyboard.press("Enter")
        self.settle()

    def choose(self, select, option, settle=True):
        self.page.locator(f"#{select}").click()
        self.page.locator(f"role=listbox >> role=option[name='{option}']").click()
        if settle:
            self.settle()

    def search(self, text):
        self.page.locator("#search").fill(text)
        self.click("#matches [role=option] >> nth=0")

    def drag_slider(self, name, share):
        track = self.page.locator(f"#{name}-slider").bounding_box()
        self.page.locator(f"#{name}-slider input").hover()
        self.page.mouse.down()
        x, y = track["x"] + share * track["width"], track["y"] + track["height"] / 2
        self.page.mouse.move(x, y, steps=3)
        self.page.mouse.up()
        self.settle()

    def value(self, box):
        return float(self.page.locator(f"#{box}").input_value())

    def download(self, selector="#save-table"):
        return pd.read_csv(self.file_from(selector))

    def file_from(self, selector):
        """The path of the download, under the name that the page gave it."""
        with self.page.expect_download(timeout=60_000) as download:
            self.page.locator(selector).click()
        path = download.value.path()
        return path.rename(path.with_name(download.value.suggested_filename))

    def pin(self, name):
        self.tab("Scenarios")
        self.enter("scenario-name", name)

    def projects(self):
        self.tab("Data")
        self.click("#data-part >> text=Projects")

    def markers(self, pane="map"):
        """Each fitted station's value or colour, and where on the screen the map puts it."""
        script = f"""name => {{
            const [drawn, at] = [{DRAWN}, name === 'map' ? 0 : 1];
            const [fill, size] = [drawn.scene.panes[at].fill, drawn.markerSize];
            // By the ground's own projection, so that the pixels show whether the two agree.
            const map = {PLOT}._fullLayout[name]._subplot.map;
            const corner = map.getCanvas().getBoundingClientRect();
            const fitted = drawn.gauges().filter(gauge => !(gauge.at in drawn.scene.leftOut));
            return fitted.map(({{station, lon, lat, at}}) => {{
                const {{x, y}} = map.project([lon, lat]);
                return {{station, value: fill[at], size, x: corner.x + x, y: corner.y + y}};
            }});
        }}"""
        return pd.DataFrame(self.page.evaluate(script, pane)).set_index("station")

    def legend_colours(self, values):
        """(values, 3) as read off the legend's bar and labels."""
        bar = self.page.locator("#map-legend .bar").evaluate("bar => bar.style.backgroundImage")
        stops = np.reshape([float(each) for each in re.findall(r"\d+", bar)], (-1, 3))
        labels = self.page.locator("#map-legend .ticks span").all_text_contents()
        high, *_, low = (float(re.sub("[≤≥, ]", "", label)) for label in labels)
        at = np.linspace(low, high, len(stops))
        return np.column_stack([np.interp(values, at, channel) for channel in stops.T])

    def click_marker(self, station):
        x, y = self.markers().loc[station, ["x", "y"]]
        self.page.mouse.move(x, y)
        self.page.locator("#map-tip").wait_for()
        self.page.mouse.click(x, y)
        self.settle()

    def click_ground(self, seed=0):
        """Somewhere near a gauge, on none, and clear of the map's buttons."""
        markers, box = (
            self.markers()[["x", "y"]].to_numpy(),
            self.page.locator("#map").bounding_box(),
        )
        rng = np.random.default_rng(seed)
        spots = (rng.choice(markers, 2000) + rng.uniform(-20, 20, (2000, 2))).round()
        inside = spots - [box["x"], box["y"]]
        clear = ((inside > 60) & (inside < [box["width"] - 100, box["height"] - 60])).all(axis=1)
        x, y = spots[clear & (KDTree(markers).query(spots)[0] > 13)][0]
        self.page.mouse.click(x, y)
        self.settle()
        return x, y

    def pixels(self, markers):
        """(markers, 3) their colours in a screenshot, beside the dot that a large one may bear."""
        if not self._sharp:
            # This redraws the map. To see that the page did so itself, mark the test `pixels`.
            self.page.evaluate(_SHARPEN)
            self._sharp = True
        without_names = self.page.screenshot(style=".marks, #map-tip { display: none }")
        image = np.asarray(Image.open(io.BytesIO(without_names)).convert("RGB"))
        x = markers["x"] + (markers["size"] - 6).clip(lower=0) / 2
        return image[markers["y"].astype(int), x.astype(int)].astype(int)

    def view(self, pane="map"):
        script = f"""pane => {{
            const map = {PLOT}._fullLayout[pane]._subplot.map;
            return [map.getCenter().lng, map.getCenter().lat, map.getZoom()];
        }}"""
        return self.page.evaluate(script, pane)
