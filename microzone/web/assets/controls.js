// The controls that `microzone serve` adds to the map: a city, then an earthquake or the index's weights.

const EARTHQUAKE_FIELDS = ["magnitude", "depth_km", "lon", "lat"];
const STAR = { shape: "star", size_px: 14, colour: "#56626e" };

class Controls {
  constructor(viewer, studies) {
    Object.assign(this, { viewer, map: viewer.map, view: "zones", running: false, next: null, comparison: new Comparison() });
    byId("side").prepend(byId("controls"));
    byId("outcome").before(byId("work"));
    this.region = L.featureGroup();
    this.epicentre = marker([0, 0], { ...STAR, size_px: 22, colour: "#0b57d0" }, { interactive: false });
    const names = new Map([...studies, ["india", "Anywhere in India"]]), first = asked.get("study") || [...names.keys()][0];
    if (!names.has(first)) names.set(first, first);
    put("study", [...names].map(([value, name]) => el("option", { value }, name))).onchange = () => this.openCity();
    byId("study").value = first;
    byId("views").onclick = ({ target }) => {
      if (!target.dataset.view) return;
      if (this.city) this.abandon();
      this.openView(target.dataset.view);
    };
    byId("event").onchange = () => this.chooseEvent();
    byId("pick").onclick = () => this.pick(!viewer.onMapClick);
    for (const field of EARTHQUAKE_FIELDS) byId(field).oninput = () => this.edited();
    byId("scenario").onsubmit = (event) => {
      event.preventDefault();
      this.runScenario();
    };
    byId("zones").oninput = () => this.showShares();
    byId("zones").onchange = () => this.runZones(this.weights());
    byId("reset").onclick = () => this.runZones(null);
    byId("keep").onclick = () => this.aside(() => this.saveWeights());
    byId("download").onclick = () => this.aside(() => saveFile("Writing the maps and the report…", `api/results/${this.result}`));
    byId("brief").onclick = () => this.aside(() => saveFile("Writing the brief…", `api/results/${this.result}/brief`));
    byId("public").onclick = () => this.aside(async () => (await offerDownloads(byId("study").value)) && this.openCity());
    takeFiles(byId("usgs"), document.body, (files) => this.aside(() => this.runFile(files)));
    this.openCity();
  }

  // One request at a time. Of those made meanwhile, only the last is sent, and only its answer is shown.
  async ask(message, path, body, then) {
    this.next = { message, path, body: { study: byId("study").value, ...body }, then };
    say(message);
    this.setStale();
    if (this.running) return;
    this.running = true;
    document.body.setAttribute("aria-busy", "true");
    while (this.next) {
      const { message, path, body, then } = this.next;
      Object.assign(this, { next: null, abandoned: false });
      try {
        const answer = await work(message, path, body);
        if (!this.next && !this.abandoned) await then(answer);
      } catch (error) {
        if (!this.next && !this.abandoned) complain(error);
      }
    }
    this.running = false;
    document.body.setAttribute("aria-busy", "false");
  }

  // What is on show no longer matches the controls, so it is greyed and cannot be downloaded.
  setStale() {
    document.body.classList.add("stale");
    byId("outcome").hidden = true;
  }

  // The work in hand is for something that is no longer on show.
  abandon() {
    if (!this.running) return;
    Object.assign(this, { next: null, abandoned: true });
    cancelWork();
  }

  showPlace() {
    const { file, saved } = this.city, study = byId("study").value;
    history.replaceState(null, "", pageOf("map", study));
    put("study-file", file && (saved ? `Saved in ${file.replace(/[\\/]study\.toml$/, "")} ` : `The study is ${file} `));
    Object.assign(byId("change"), { hidden: !saved, href: pageOf("own", study) });
  }

  openCity() {
    this.abandon();
    this.city = null;
    byId("run").disabled = true;
    this.ask("Reading the city…", "api/city", {}, (city) => {
      this.city = city;
      byId("run").disabled = false;
      put("event", el("option", { value: "" }, "An earthquake of your own"), city.events.map(({ id, title }) => el("option", { value: id }, title)));
      byId("views").hidden = Boolean(city.country);
      this.showPlace();
      this.drawRegion();
      this.openView(city.country ? "scenario" : this.view);
    });
  }

  drawRegion() {
    const { wards, bounds, events, country, states = [] } = this.city, centre = L.latLngBounds(bounds).getCenter();
    const words = (place, text) => L.marker(place, {
      icon: L.divIcon({ html: el("span", null, text), className: "place-name", iconSize: [0, 0], iconAnchor: [0, -14] }),
      interactive: false, keyboard: false });
    this.region.clearLayers().addLayer(L.polyline(wards, { color: country ? "#9aa4ae" : "#3d4450", weight: 0.7, interactive: false }));
    for (const [name, place] of states) this.region.addLayer(words(place, name));
    if (country) return;
    for (const km of [25, 50, 100, 200, 400]) {
      const ring = L.circle(centre, { radius: km * 1000, color: "#9aa4ae", weight: 1, dashArray: "3 4", fill: false, interactive: false });
      this.region.addLayer(ring).addLayer(words([centre.lat - km / 111.2, centre.lng], `${km} km`));
    }
    const placed = events.filter((event) => event.lat !== null).reverse();
    for (const { lat, lon, name } of new Map(placed.map((event) => [`${event.lat} ${event.lon}`, event])).values()) {
      this.region.addLayer(marker([lat, lon], STAR, { interactive: false })).addLayer(words([lat, lon], name));
    }
  }

  openView(view) {
    this.view = view;
    for (const button of byId("views").children) {
      button.setAttribute("aria-pressed", button.dataset.view === view);
      byId(button.dataset.view).hidden = button.dataset.view !== view;
    }
    if (!this.city) return;
    this.viewer.clear(this.city.name, view === "zones" ? "Seismic microzonation" : "Earthquake scenario", this.city.bounds);
    this.epicentre.remove();
    this.pick(false);
    this.region.addTo(this.map);
    put("weights");
    this.origin = null;
    put("own-note");
    if (view === "zones") return this.runZones(null);
    this.setStale();
    byId("event").selectedIndex = this.city.country ? 0 : Math.min(1, this.city.events.length);
    this.chooseEvent();
  }

  chooseEvent() {
    const event = this.isFileChosen() ? this.fileFigures : this.city.events.find(({ id }) => id === byId("event").value);
    if (!event) return this.pick(true);
    this.showFigures(event);
    this.pick(false);
    this.moveEpicentre();
    this.setStale();
    say("Press Run, or click an epicentre of your own.");
  }

  showFigures(event) {
    for (const field of EARTHQUAKE_FIELDS) Object.assign(byId(field), { value: event[field] ?? "", required: false });
    this.origin = this.isFileChosen() ? this.file.event : event.name;
    put("own-note");
  }

  isFileChosen() {
    return Boolean(byId("dropped")?.selected);
  }

  // A listed earthquake or a file becomes one of the user's own. That is said until another is chosen.
  edited() {
    if (this.origin) put("own-note", `${this.origin} is no longer used, nor is any rupture plane or observed shaking that came with it. Choose it from the list to go back.`);
    byId("event").selectedIndex = 0;
    for (const field of EARTHQUAKE_FIELDS) byId(field).required = true;
    this.moveEpicentre();
    this.setStale();
    say("Set the magnitude and depth, then press Run.");
  }

  moveEpicentre() {
    const place = [byId("lat").valueAsNumber, byId("lon").valueAsNumber];
    if (place.every(Number.isFinite)) this.epicentre.setLatLng(place).addTo(this.map);
    else this.epicentre.remove();
  }

  pick(on) {
    byId("pick").setAttribute("aria-pressed", on);
    this.viewer.onMapClick = on && ((place) => {
      [byId("lon").value, byId("lat").value] = [place.lng.toFixed(3), place.lat.toFixed(3)];
      this.edited();
      return true;
    });
    if (!on || !this.city) return;
    this.edited();
    this.region.addTo(this.map);
    const { country, bounds, wards } = this.city;
    this.map.fitBounds(country ? bounds : L.latLngBounds(bounds).getCenter().toBounds(260000), { animate: false });
    if (!country) say("Click the map. Zoom out for a distant earthquake.");
    else if (wards.length) say("Click the epicentre, or drop a USGS file on this page. The outlines are not official borders.");
    else say("The districts and their census are not downloaded yet. Press “Get the public data”.");
  }

  runScenario() {
    const own = Object.fromEntries(EARTHQUAKE_FIELDS.map((field) => [field, byId(field).valueAsNumber]));
    const earthquake = this.isFileChosen() ? this.file : byId("event").value ? { event: byId("event").value } : own;
    this.pick(false);
    this.ask("Computing the shaking…", "api/scenario", earthquake, async (answer) => {
      if (this.view !== "scenario") return;
      if (earthquake === this.file) {
        this.fileFigures = answer.earthquake;
        if (this.isFileChosen()) this.showFigures(this.fileFigures);
      }
      this.epicentre.remove();
      this.comparison.add(answer.map);
      await this.show(answer);
      this.viewer.fit(answer.map.focus);
    });
  }

  weights() {
    return Object.fromEntries([...byId("weights").querySelectorAll("input")].map((slider) => [slider.name, slider.valueAsNumber]));
  }

  showShares() {
    const total = Object.values(this.weights()).reduce((sum, weight) => sum + weight, 0);
    for (const slider of byId("weights").querySelectorAll("input")) {
      slider.nextSibling.value = `${Math.round((100 * slider.valueAsNumber) / (total || 1))}%`;
    }
  }

  runZones(weights) {
    this.ask(weights ? "Redrawing the zones…" : "Mapping the zones…", "api/zones", { weights }, async (answer) => {
      if (this.view !== "zones") return;
      if (!weights) {
        put("weights", answer.map.themes.map(({ name, title, weight }) =>
          el("label", null, title, el("input", { type: "range", name, min: 0, max: 1, step: 0.01, value: weight }), el("output"))));
        this.showShares();
      }
      await this.show(answer);
    });
  }

  async show({ result, map }) {
    this.region.remove();
    this.result = result;
    document.body.classList.remove("stale");
    byId("outcome").hidden = false;
    byId("brief").hidden = byId("compare").hidden = this.view !== "scenario";
    say(map.warnings.length ? `${map.warnings.length} warning${map.warnings.length > 1 ? "s" : ""} under “Data and limits”.` : "Done.");
    await this.viewer.show(map);
  }

  // Work that leaves the map as it is.
  async aside(step) {
    if (this.busy) return;
    this.busy = true;
    document.body.setAttribute("aria-busy", "true");
    await step().catch(complain);
    this.busy = false;
    document.body.setAttribute("aria-busy", this.running);
  }

  async saveWeights() {
    const { study, file } = await work("Saving the weights…", "api/weights", { study: byId("study").value, weights: this.weights() });
    if (study !== byId("study").value) {
      byId("study").append(el("option", { value: study }, `${this.city.name} (saved)`));
      byId("study").value = study;
      Object.assign(this.city, { file, saved: true });
      this.showPlace();
    }
    say(`The weights are saved in ${file}${this.city.saved ? ". To bring its results folder up to date, choose “Change the files” and make the maps." : ""}`);
  }

  async runFile([file]) {
    if (!this.city) return;
    if (this.view !== "scenario") this.openView("scenario");
    const { draft } = await work("Opening…", "api/drafts", {});
    await upload(draft, [file]);
    this.file = { draft, event: file.name };
    this.fileFigures = {};
    if (byId("dropped")) byId("dropped").remove();
    byId("event").append(el("option", { id: "dropped", value: "" }, file.name));
    byId("dropped").selected = true;
    this.chooseEvent();
    this.runScenario();
  }
}
