// The wards: their outlines on the map, the ranking, and the search. Each leads to the others.

const MOST_ROWS = 400;
const COLUMN_KINDS = { name: "words", ward: "id", hazard_zone: "phrase", rank_range: "range", state: "phrase" };

function contains(rings, { lat, lng }) {
  let inside = false;
  for (const ring of rings) {
    for (let i = 1; i < ring.length; i++) {
      const [y0, x0] = ring[i - 1], [y1, x1] = ring[i];
      if (y0 > lat !== y1 > lat && lng < x0 + ((lat - y0) / (y1 - y0)) * (x1 - x0)) inside = !inside;
    }
  }
  return inside;
}

class Wards {
  constructor(map, data, chosen) {
    Object.assign(this, data, { map, chosen, selected: -1, query: "", sorted: { column: 0, sign: 1 } });
    const look = { ...lineStyle(data.symbol), interactive: false };
    this.shapes = data.rings.map((rings) => L.polyline(rings, look));
    this.outlines = L.featureGroup(this.shapes);
    this.highlight = L.featureGroup([["#fff", 6], ["#0b57d0", 3]].map(([color, weight]) =>
      L.polyline([], { color, weight, interactive: false }))).addTo(map);
    this.tooltip = L.tooltip({ direction: "top", offset: [0, -10] });
    this.events = { mousemove: (event) => this.hover(event), mouseout: () => this.tooltip.remove() };
    map.on(this.events);
    this.list();
  }

  remove() {
    this.map.off(this.events);
    for (const layer of [this.outlines, this.highlight, this.tooltip]) layer.remove();
  }

  at(place) {
    return this.shapes.findIndex((shape, ward) => this.rings[ward].length && shape.getBounds().contains(place) && contains(this.rings[ward], place));
  }

  facts(ward) {
    return facts(this.columns.filter(({ key }) => key !== "name").map(({ heading, texts }) => [heading, texts[ward]]));
  }

  hover({ latlng, originalEvent }) {
    // A facility or a source under the pointer has its own tooltip.
    const ward = originalEvent.target.classList.contains("leaflet-interactive") ? -1 : this.at(latlng);
    if (ward < 0 || !matchMedia("(hover: hover)").matches) return this.tooltip.remove();
    this.tooltip.setLatLng(latlng).setContent(el("div", null, el("b", null, this.names[ward]), this.localityLine(ward), this.facts(ward))).addTo(this.map);
  }

  select(ward) {
    this.selected = ward;
    this.highlight.invoke("setLatLngs", this.rings[ward] || []).bringToFront();
    for (const row of byId("wards").querySelectorAll("tbody tr")) row.setAttribute("aria-current", row.dataset.ward === String(ward));
  }

  isCalled(ward, query) {
    return [this.names[ward], this.ids[ward]].some((word) => folded(word) === folded(query));
  }

  // Those that the search found come first.
  localityLine(ward, most = 3) {
    const query = folded(this.query), found = (name) => Boolean(query) && folded(name).includes(query);
    const names = [...this.localities[ward]].sort((a, b) => found(b) - found(a));
    return names.length > 0 && el("div", { class: "small" }, names.slice(0, most).join(", ") + (names.length > most ? "…" : ""));
  }

  // The wards that the search finds: an exact name or number first, then in the order of the ranking.
  matches() {
    const { column, sign } = this.sorted, { numbers, texts } = this.columns[column];
    const query = folded(this.query), exact = (ward) => this.isCalled(ward, query);
    const words = (ward) => [this.names[ward], this.ids[ward], ...this.localities[ward]].map(folded);
    const order = numbers
      ? (a, b) => (numbers[a] === null) - (numbers[b] === null) || sign * (numbers[a] - numbers[b])
      : (a, b) => sign * texts[a].localeCompare(texts[b], "en", { numeric: true });
    const found = [...this.names.keys()].filter((ward) => words(ward).some((word) => word.includes(query)));
    return found.sort((a, b) => exact(b) - exact(a) || order(a, b));
  }

  sortBy(column) {
    const { numbers, key } = this.columns[column], first = numbers && !key.includes("rank") ? -1 : 1;
    this.sorted = { column, sign: this.sorted.column === column ? -this.sorted.sign : first };
    this.list();
    byId("wards").querySelectorAll("thead button")[column].focus();
  }

  list() {
    const found = this.matches(), kind = ({ key }) => COLUMN_KINDS[key] || "number";
    const headings = this.columns.map((column, at) => {
      const order = at === this.sorted.column && (this.sorted.sign > 0 ? "ascending" : "descending");
      const button = el("button", { type: "button", onclick: () => this.sortBy(at) }, column.heading);
      return el("th", { scope: "col", class: kind(column), "aria-sort": order }, button);
    });
    const rows = found.slice(0, MOST_ROWS).map((ward) => {
      const cell = (column) => (column.key === "name" ? [el("button", { type: "button" }, this.names[ward]), this.localityLine(ward, 2)] : column.texts[ward]);
      const row = { "data-ward": ward, "aria-current": String(ward === this.selected), onclick: () => this.chosen(ward) };
      return el("tr", row, this.columns.map((column) => el("td", { class: kind(column) }, cell(column))));
    });
    const note = !found.length ? !this.above && `No ${this.word} matches “${this.query}”.`
      : found.length > MOST_ROWS && `The first ${MOST_ROWS} of ${found.length}. Sort or search to see others.`;
    const table = el("table", { class: "ranking" }, el("thead", null, el("tr", null, headings)), el("tbody", null, rows));
    put("wards", this.above, (found.length > 0 || !this.above) && table, note && el("p", { class: "small", role: "status" }, note));
  }
}
