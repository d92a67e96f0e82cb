// "Map your own city": files go into a draft on the server, which answers with its account of each.

const ROLES = {
  wards: ["Ward file", "GeoJSON, KML, GeoPackage, a zip, or a Shapefile's parts together."],
  population: ["Population table", "A CSV or Excel sheet with a row for each ward, such as the census abstract."],
  boreholes: ["Boreholes", "SPT logs or shear-wave profiles, in a table or workbook."],
  vs30: ["Vs30", "The soil's stiffness in m/s: points, polygons, a raster or a table by ward."],
  construction: ["Housing", "Census table HH-14, class shares by ward, or building footprints."],
  facilities: ["Facilities", "Hospitals, schools and open grounds, as points or a table with lon and lat."],
};

class OwnCity {
  constructor(viewer) {
    Object.assign(this, { viewer, chosen: {}, settings: {}, refused: {}, state: { files: {} }, queue: Promise.resolve(), waiting: 0 });
    this.shapes = L.featureGroup().addTo(viewer.map);
    Object.assign(L.control({ position: "bottomright" }), { onAdd: () => el("div", { id: "map-note" }) }).addTo(viewer.map);
    viewer.onMapClick = () => true;
    viewer.clear("Map your own city", `Choose or drop two files, of up to ${MOST_UPLOAD_MB} MB each. They stay on this computer.`, [[8, 68], [36, 97]]);
    byId("finish").append(byId("work"));
    Object.keys(ROLES).forEach((role, at) => byId(at < 2 ? "needed" : "optional").append(this.card(role)));
    byId("city-name").onchange = ({ target }) => this.set("name", target.value.trim() || null);
    byId("cell-size").onchange = ({ target }) => this.set("cell_size_m", target.value ? target.valueAsNumber : null);
    byId("seismic-zone").onchange = ({ target }) => this.set("seismic_zone", target.value);
    byId("make").onclick = () => this.making || this.make();
    byId("public").onclick = () => this.then(async () => {
      if (!this.state.outline) return say("Give the ward file first, so that the area is known.", true);
      if (await offerDownloads(this.draft)) await this.read();
    });
    this.then(async () => {
      this.draft = (await work("Opening…", "api/drafts", { study: asked.get("study") })).draft;
      await this.read();
    });
  }

  // Steps run in the order in which they were asked for.
  then(step) {
    document.body.setAttribute("aria-busy", ++this.waiting > 0);
    this.queue = this.queue.then(step).catch(complain).then(() => document.body.setAttribute("aria-busy", --this.waiting > 0));
    return this.queue;
  }

  card(role) {
    const [title, hint] = ROLES[role];
    const input = el("input", { type: "file", multiple: "", id: `file-${role}`, "aria-label": title, "aria-describedby": `hint-${role}` });
    const remove = () => {
      input.focus();
      this.give(role, []);
    };
    const card = el("section", { class: "file", id: `card-${role}` },
      el("div", { class: "row" },
        el("h2", null, title),
        el("button", { type: "button", class: "link", id: `remove-${role}`, hidden: "", "aria-label": `Remove: ${title}`, onclick: remove }, "Remove"),
        el("label", { class: "action chooser" }, "Choose or drop", input)),
      el("p", { class: "small", id: `hint-${role}` }, hint),
      el("div", { id: `account-${role}` }));
    takeFiles(input, card, (files) => this.give(role, files));
    return card;
  }

  give(role, files) {
    this.then(async () => {
      try {
        await upload(this.draft, files);
        await work("Reading…", "api/drafts/files", { draft: this.draft, role, names: files.map(({ name }) => name) });
        delete this.chosen[role];
        delete this.refused[role];
      } catch (error) {
        this.refused[role] = error.message;
      }
      await this.read();
      if (byId(`card-${role}`).matches(".wrong") || role !== "wards") byId(`card-${role}`).scrollIntoView({ block: "nearest" });
    });
  }

  set(key, value) {
    this.settings[key] = value;
    this.then(() => this.read());
  }

  choose(role, key, value) {
    const kept = key === "sheet" || key === "layer" ? { crs: (this.chosen[role] || {}).crs } : this.chosen[role];
    this.chosen[role] = { ...kept, [key]: value };
    this.then(() => this.read());
  }

  async read() {
    this.state.isOld = true;
    this.state = await work("Reading…", "api/drafts/read", { draft: this.draft, chosen: this.chosen, ...this.settings });
    const { name, cell_size_m, seismic_zone, files, folder, ready, outline } = this.state, focused = document.activeElement.id;
    if (focused !== "city-name") byId("city-name").value = name;
    if (focused !== "cell-size" && cell_size_m) byId("cell-size").value = cell_size_m;
    if (outline) byId("seismic-zone").value = seismic_zone || "";
    for (const role of Object.keys(ROLES)) this.showAccount(role, files[role]);
    if (focused && byId(focused)) byId(focused).focus({ preventScroll: true });
    this.showFolder(folder);
    byId("make").setAttribute("aria-disabled", !ready);
    byId("public").setAttribute("aria-disabled", !outline);
    this.draw();
    say(this.nextStep());
  }

  showFolder(folder) {
    put("home-folder", folder && `This study is saved in ${folder}`);
    put("make", folder ? "Save and make the maps" : "Make the maps");
  }

  nextStep() {
    const { files } = this.state, wrong = Object.keys(ROLES).find((role) => files[role] && files[role].problem);
    if (wrong) return `Correct the problem under “${ROLES[wrong][0]}” to go on.`;
    if (!this.state.outline) return "Start with the ward file.";
    if (!files.wards) return "This study extends another. A file that you give here replaces the inherited one.";
    return files.population ? "Check how the files were read, then make the maps." : "Add the population table. Without it, the maps count no people.";
  }

  showAccount(role, account) {
    const { file, lines = [], sample = [], menus = [], problem, warnings = [] } = account || {};
    const problems = [this.refused[role], problem].filter(Boolean), columns = Object.keys(sample[0] || {});
    byId(`card-${role}`).className = `file ${problems.length ? "wrong" : file ? "read" : ""}`;
    byId(`hint-${role}`).hidden = Boolean(file) && !problems.length;
    byId(`remove-${role}`).hidden = !file || role === "wards";
    if (file && byId("optional").contains(byId(`card-${role}`))) byId("optional").open = true;
    put(`account-${role}`,
      file && el("p", { class: "given" }, file),
      file && !this.state.outline && role !== "wards" && !problem && el("p", { class: "small" }, "It will be read once the wards are."),
      problems.map((text) => el("p", { class: "problem", role: "alert" }, text)),
      menus.length > 0 && el("div", { class: "menus" }, menus.map((menu) => this.menu(role, menu))),
      warnings.map((text) => el("p", { class: "warning" }, text)),
      lines.length > 0 && facts(lines),
      sample.length > 0 && el("div", { class: "sample" }, el("table", { class: "listing" },
        el("caption", null, "A few rows"),
        el("thead", null, el("tr", null, columns.map((column) => el("th", { scope: "col" }, column)))),
        el("tbody", null, sample.map((row) => el("tr", null, columns.map((column) => el("td", null, row[column]))))))));
  }

  menu(role, { key, title, value, values, labels }) {
    const properties = { id: `${role}-${key}`, "aria-label": `${ROLES[role][0]}: ${title}`, onchange: ({ target }) => this.choose(role, key, target.value) };
    const offered = [...new Set(labels ? values : ["", ...values, value])];
    const option = (each) => el("option", { value: each, selected: each === value && "" }, labels?.[each] || each || "(none)");
    if (key !== "crs" && values.length) return el("label", null, title, el("select", properties, offered.map(option)));
    return el("label", null, title,
      el("input", { ...properties, type: "text", value, list: `${role}-${key}-list`, placeholder: key === "crs" && (values[0] ? `Such as ${values[0]}` : "EPSG:…") }),
      el("datalist", { id: `${role}-${key}-list` }, values.map((each) => el("option", { value: each }))));
  }

  draw() {
    const { outline, files } = this.state, unmatched = new Set(Object.values(files).flatMap((each) => each.unmatched));
    this.shapes.clearLayers();
    put("map-note", !outline ? "Your wards will appear here." : unmatched.size > 0 && el("span", { class: "value" },
      swatch("#e8837c"), `${unmatched.size} ${unmatched.size > 1 ? "wards have" : "ward has"} no row in a table`));
    document.body.classList.toggle("unmapped", !outline);
    if (!outline) return;
    for (const [id, name, rings] of outline.wards) {
      const lacks = unmatched.has(id), look = { color: "#3d4450", weight: 1, fillColor: lacks ? "#e8837c" : "#cfe0f7", fillOpacity: 0.9 };
      const few = outline.wards.length <= 12 || (lacks && unmatched.size <= 12);
      const shape = L.polygon(rings, { ...look, unmatched: lacks }).addTo(this.shapes);
      shape.bindTooltip(el("span", null, few ? id : `${id}: ${name}`), few ? { permanent: true, direction: lacks ? "top" : "center", offset: [0, lacks ? -6 : 0], className: lacks ? "tag lacking" : "tag" } : { sticky: true });
    }
    if (String(this.viewer.bounds) === String(outline.bounds)) return;
    this.viewer.bounds = outline.bounds;
    this.viewer.fit();
  }

  async make() {
    this.making = true;
    await this.then(async () => {
      if (this.state.isOld) await this.read();
      if (!this.state.ready) return say(this.nextStep(), true);
      const { study, folder } = await work("Saving the study…", "api/drafts/save", { draft: this.draft });
      history.replaceState(null, "", pageOf("own", study));
      this.showFolder(folder);
      await work("Making the maps…", "api/run", { study });
      location.assign(pageOf("map", study));
    });
    this.making = false;
  }
}
