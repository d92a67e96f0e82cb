// The page: shows a result, and responds to the controls. It can be shown one result after another.

class Viewer {
  constructor(map) {
    Object.assign(this, { map, overlays: [], switched: new Map(), place: null, onMapClick: null });
    const frame = map.getContainer();
    byId("heading").after(frame);
    frame.setAttribute("role", "application");
    frame.setAttribute("aria-label", "Map. Arrow keys move it, plus and minus zoom, Enter chooses the middle.");
    frame.append(el("div", { id: "crosshair" }));
    map.attributionControl.setPrefix("Leaflet");
    L.control.scale({ imperial: false }).addTo(map);
    const whole = el("button", { type: "button", id: "whole", onclick: () => this.fit() }, "Whole area");
    L.DomEvent.disableClickPropagation(whole);
    Object.assign(L.control({ position: "topright" }), { onAdd: () => whole }).addTo(map);
    this.picture = new CellPicture(map);
    this.square = L.polygon([], { color: "#000", weight: 2, fill: false, interactive: false }).addTo(map);
    this.tag = L.tooltip({ permanent: true, direction: "bottom", className: "tag" });
    new ResizeObserver(() => map.invalidateSize()).observe(frame);

    const choose = (place) => (this.onMapClick && this.onMapClick(place)) || (this.inspect(place) && this.open("place"));
    map.on("click", (event) => choose(event.latlng));
    frame.addEventListener("keydown", (event) => event.key === "Enter" && event.target === frame && choose(map.getCenter()));
    frame.addEventListener("keyup", () => frame.classList.add("by-keyboard"));
    frame.addEventListener("pointerdown", () => frame.classList.remove("by-keyboard"));
    byId("layer").onchange = (event) => this.showLayer(event.target.value);
    byId("opacity").oninput = (event) => this.picture.overlay.setOpacity(event.target.value / 100);
    offerBaseMaps(map, (shown) => this.picture.overlay.setOpacity((byId("opacity").value = shown ? 65 : 100) / 100));
    byId("tabs").onclick = ({ target }) => target.dataset.panel && this.open(target.dataset.panel);
    byId("search").oninput = (event) => this.search(event.target.value);
    byId("find").onsubmit = (event) => {
      event.preventDefault();
      const [ward] = this.wards ? this.wards.matches() : [];
      const query = byId("search").value, [name] = this.wards ? this.landmarks.matches(query) : [];
      const byName = name && (ward === undefined || (name.layer === "localities" && !this.wards.isCalled(ward, query)));
      if (byName) this.goToName(name);
      else if (ward !== undefined) this.goToWard(ward);
      if (byName || ward !== undefined) this.open("place");
    };
    this.open("summary");
  }

  async show(data) {
    if (!window.DecompressionStream) return put("caution", "This browser is too old to draw the map. Update it, or open report.pdf.");
    const cells = await Cells.unpack(data), moved = !this.data || String(this.data.bounds) !== String(data.bounds);
    const kept = !moved && this.data.first === data.first && cells.layers.has(this.layer);
    Object.assign(this, { data, cells, bounds: data.bounds, place: moved ? null : this.place });
    put("name", data.name);
    put("subtitle", data.subtitle);
    put("caution", data.caution);
    put("layer", groupsOf(data.layers).map(([label, layers]) =>
      el("optgroup", { label }, layers.map(({ name, title }) => el("option", { value: name }, title)))));
    this.describe();
    for (const part of [this.wards, this.landmarks]) if (part) part.remove();
    this.landmarks = new Landmarks(this.map, data.landmarks, data.overlays);
    this.wards = new Wards(this.map, data.wards, (ward) => {
      this.goToWard(ward);
      // The whole ranking stays open, so that its wards can be visited in turn.
      if (this.wards.query) this.showFound();
    });
    const { word, title } = data.wards, hint = word === "ward" ? "Find a ward or a locality" : `Find a ${word}`;
    Object.assign(byId("search"), { value: "", placeholder: hint, ariaLabel: hint });
    byId("wards").ariaLabel = `${title} ranking`;
    document.querySelector("button[data-panel=wards]").textContent = `${title}s`;
    if (moved) this.fit(data.focus);
    this.offerOverlays();
    this.showLayer(kept ? this.layer : data.first);
    document.body.dataset.shown = Number(document.body.dataset.shown || 0) + 1;
  }

  // An area with no result yet.
  clear(name, subtitle, bounds) {
    for (const layer of [this.wards, this.landmarks, ...this.overlays.map((overlay) => overlay.layer)]) if (layer) layer.remove();
    Object.assign(this, { data: null, cells: null, wards: null, landmarks: null, overlays: [], bounds });
    for (const id of ["caution", "layer", "legend", "overlays", "summary", "wards", "about"]) put(id);
    put("name", name);
    put("subtitle", subtitle);
    this.picture.show(null, null, bounds);
    this.inspect(null);
    this.fit();
  }

  fit(part) {
    this.map.invalidateSize();
    if (this.bounds) this.map.fitBounds(part || this.bounds, { padding: [12, 12], animate: false });
  }

  open(name) {
    for (const tab of byId("tabs").children) {
      tab.setAttribute("aria-pressed", tab.dataset.panel === name);
      byId(tab.dataset.panel).hidden = tab.dataset.panel !== name;
    }
    byId("panels").scrollTop = 0;
  }

  describe() {
    const { headlines, findings, warnings, limits, inputs, grades, version } = this.data;
    put("summary",
      el("dl", { class: "headlines" }, headlines.map(({ label, text }) => el("div", null, el("dt", null, label), el("dd", null, text)))),
      findings.map((finding) => el("p", null, finding)),
      el("p", { class: "small" }, "Click anywhere on the map to see every value there."));
    put("about",
      el("h3", null, "What this map rests on"),
      inputs.map(([role, source, grade, licence]) =>
        el("p", null, el("b", null, role), " ", gradeBadge(grade, grades), el("br"), source, licence && el("span", { class: "small" }, ` (${licence})`))),
      warnings.length > 0 && [el("h3", null, "Warnings from this run"), bullets(warnings)],
      limits.length > 0 && [el("h3", null, "Limits of the method"), bullets(limits)],
      el("h3", null, "Grades, from the most reliable"),
      Object.entries(grades).map(([grade, meaning]) => el("p", { class: "small" }, gradeBadge(grade, grades), ` ${meaning}`)),
      el("p", { class: "small" }, `Made with microzone ${version}.`));
  }

  offerOverlays() {
    const { wards, map, switched } = this;
    for (const { layer } of this.overlays) layer.remove();
    this.overlays = [
      { name: "wards", title: `${wards.title}s`, shown: true, layer: wards.outlines },
      ...this.landmarks.switches(wards.title),
      ...this.data.overlays.map((overlay) => ({ ...overlay, layer: overlayLayer(overlay), ...overlayKey(overlay) })),
    ];
    put("overlays", this.overlays.map(({ name, title, shown, layer, key, icon }) => {
      const box = el("input", { type: "checkbox", name });
      const apply = () => {
        if (box.checked) layer.addTo(map);
        else layer.remove();
        this.landmarks.refresh();
        if (key) key.hidden = !box.checked;
      };
      box.checked = switched.get(name) ?? shown;
      box.onchange = () => switched.set(name, box.checked) && apply();
      apply();
      return [el("label", { class: "check" }, box, title, icon), key];
    }), !this.data.landmarks.layers.roads && wards.word === "ward" && el("p", { class: "small" }, "Roads are drawn once the public data have been downloaded."));
  }

  showLayer(name) {
    const { description, unit, colours, labels, note, source, grade, licence } = this.cells.layers.get(name);
    this.layer = byId("layer").value = name;
    this.picture.show(this.cells, name, this.data.bounds);
    const classes = colours.map((colour, at) => el("li", null, swatch(colour), labels[at])).reverse();
    if (this.cells.lacksData(name)) classes.push(el("li", null, swatch(), "no data"));
    put("legend",
      description && el("p", null, description),
      unit && el("p", { class: "unit" }, `Unit: ${unit}`),
      el("ul", { class: "classes" }, classes),
      note && el("p", { class: "note" }, note),
      el("p", { class: "small" }, gradeBadge(grade, this.data.grades), ` ${source}`, licence && ` (${licence})`));
    this.inspect(this.place);
  }

  inspect(place) {
    this.place = place;
    if (!place || !this.cells) {
      this.square.setLatLngs([]);
      this.tag.remove();
      put("place", el("p", null, "Click the map, or move to it with Tab and press Enter, to see every value at a place."));
      return false;
    }
    const cell = this.cells.at(...this.cells.position(place)), ward = this.wards.at(place);
    this.wards.select(ward);
    this.square.setLatLngs(cell < 0 ? [] : this.cells.square(place)).bringToFront();
    const words = cell < 0 ? "Outside the mapped area" : valueOf(this.cells, this.cells.layers.get(this.layer), cell);
    this.tag.setLatLng(place).setContent(words).addTo(this.map);
    put("place", describePlace(this, place, cell, ward));
    return true;
  }

  search(query) {
    if (!this.wards) return;
    const sorts = { localities: "locality", water: "water", roads: "road", railways: "station", facilities: "facility" };
    const found = this.landmarks.matches(query).slice(0, 8).map((name) => {
      const where = [sorts[name.layer], this.wards.names[this.wards.at(L.latLng(name.place))]].filter(Boolean).join(", ");
      const onclick = () => {
        this.goToName(name);
        this.showFound();
      };
      return el("li", null, el("button", { type: "button", onclick }, name.text), el("span", { class: "small" }, ` ${where}`));
    });
    Object.assign(this.wards, { query, above: found.length > 0 && el("ul", { id: "found", "aria-label": "Places found" }, found) });
    this.wards.list();
    this.open("wards");
  }

  // The button that had the focus is hidden with its list.
  showFound() {
    this.open("place");
    byId("place").focus({ preventScroll: true });
  }

  goToName(name) {
    this.landmarks.found = { ...name, room: null };
    this.map.setView(name.place, Math.max(this.map.getZoom(), 14.5), { animate: false });
    this.inspect(L.latLng(name.place));
    this.map.getContainer().scrollIntoView({ block: "nearest" });
  }

  goToWard(ward) {
    this.map.fitBounds(this.wards.shapes[ward].getBounds().pad(0.8), { animate: false });
    this.inspect(L.latLng(this.wards.anchors[ward]));
    this.wards.select(ward);
    this.map.getContainer().scrollIntoView({ block: "nearest" });
  }
}
