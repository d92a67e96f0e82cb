// Everything about one cell: its ward, what makes up its index, its hazard curve and every value.

const CURVE_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

function groupsOf(layers) {
  const groups = new Map();
  for (const layer of layers) if (layer.listed) groups.set(layer.group, [...(groups.get(layer.group) || []), layer]);
  return [...groups];
}

function valueOf(cells, layer, cell) {
  const { value, colour } = cells.read(layer.name, cell);
  const text = value === null ? (cells.isWater(cell) ? "open water" : "no data") : layer.categories ? layer.categories[value] : `${numberText(value)} ${layer.unit}`;
  return el("span", { class: "value", "data-layer": layer.name, "data-value": value }, el("span", null, text), swatch(colour));
}

function themeShares(themes, cells, cell) {
  const widest = Math.max(...themes.map((theme) => theme.weight));
  const rows = themes.map(({ name, title, weight, score_layer }) => {
    const score = cells.read(score_layer, cell).value;
    const bar = el("span", { class: "bar", style: `width:${(100 * weight) / widest}%` }, el("i", { style: `width:${100 * score}%` }));
    const adds = el("td", { "data-theme": name }, score === null ? "no data" : (weight * score).toFixed(3));
    return el("tr", null, el("th", { scope: "row" }, title), el("td", { class: "bars" }, bar), adds);
  });
  return [
    el("h3", null, "What each theme adds to the index"),
    el("table", { class: "facts" }, el("tbody", null, rows)),
    el("p", { class: "small" }, "The pale bar is the most that a theme can add: its weight."),
  ];
}

function hazardCurve({ points, measures }, place) {
  const distances = points.map((point) => place.distanceTo(point)), nearest = distances.indexOf(Math.min(...distances));
  const [left, right, top, bottom] = [40, 330, 8, 170], [shortest, longest] = [50, 10000];
  const lines = measures.map(({ levels, rates }) =>
    levels.map((level, at) => [1 / rates[nearest][at], level]).filter(([years]) => Number.isFinite(years)));
  const inView = lines.flat().filter(([years]) => years >= shortest && years <= longest).map(([, level]) => Math.log10(level));
  if (!inView.length) return [];
  const high = Math.floor(Math.max(...inView)) + 1, low = Math.max(Math.floor(Math.min(...inView)), high - 4);
  const x = (years) => left + ((right - left) * Math.log(years / shortest)) / Math.log(longest / shortest);
  const y = (level) => bottom - ((bottom - top) * (Math.log10(level) - low)) / (high - low);
  const label = (text, at, anchor) => svg("text", { x: at[0], y: at[1], "text-anchor": anchor }, text);
  const levels = Array.from({ length: high - low + 1 }, (_, step) => 10 ** (low + step));
  const colour = (at) => CURVE_COLOURS[at % CURVE_COLOURS.length];
  const frame = { x: left, y: top, width: right - left, height: bottom - top };
  const chart = svg("svg", { id: "curve", viewBox: "0 0 352 204", role: "img", "aria-label": "Rock shaking against return period" },
    levels.map((level) => [svg("path", { class: "rule", d: `M${left} ${y(level)}H${right}` }), label(numberText(level), [left - 5, y(level) + 3], "end")]),
    [50, 100, 475, 2475, 10000].map((years) => [
      svg("path", { class: "rule", d: `M${x(years)} ${top}V${bottom}` }), label(String(years), [x(years), bottom + 14], "middle")]),
    label("Return period (years)", [(left + right) / 2, bottom + 30], "middle"),
    svg("svg", { ...frame, viewBox: Object.values(frame).join(" ") },
      lines.map((line, at) => svg("polyline", { points: line.map(([years, level]) => [x(years), y(level)]).join(" "), stroke: colour(at) }))));
  return [
    el("h3", null, "Hazard curve on rock (g)"),
    chart,
    el("p", { class: "small inline" }, measures.map(({ name }, at) => el("span", null, swatch(colour(at)), name))),
    el("p", { class: "small" }, `Shaking exceeded once in so many years, on average. Computed ${(distances[nearest] / 1000).toFixed(1)} km from here.`),
  ];
}

function codeSpectrum({ title, periods_s, layers, soils, code_g }, cells, cell) {
  const site = cells.read("site_class", cell).value, own = layers.map((name) => cells.read(name, cell).value);
  if (site === null || own.includes(null)) return [];
  const code = code_g[site - 1], names = periods_s.map((period) => (period ? `${period} s` : "PGA"));
  const over = names.filter((_, at) => own[at] > code[at]);
  const headings = ["Period", "This cell (g)", "IS 1893 (g)"].map((text) => el("th", { scope: "col" }, text));
  const rows = names.map((name, at) => el("tr", null, el("th", { scope: "row" }, name),
    el("td", { class: own[at] > code[at] && "over" }, numberText(own[at])), el("td", null, numberText(code[at]))));
  return el("div", { class: "spectrum" },
    el("h3", null, `Surface spectrum, ${title}`),
    el("table", { class: "facts" }, el("thead", null, el("tr", null, headings)), el("tbody", null, rows)),
    el("p", { class: "small" }, `The soil is taken as type ${soils[site - 1]}. `,
      over.length ? `The cell exceeds the code at ${new Intl.ListFormat("en-GB").format(over)}.` : "The cell is below the code at these periods. That is no reason to design for less."));
}

function describePlace({ data, cells, wards, layer }, place, cell, ward) {
  const size = data.grid.cell_size_m / data.grid.step;
  const degrees = (value, sides) => `${Math.abs(value).toFixed(4)}° ${sides[+(value < 0)]}`;
  const where = `${degrees(place.lat, "NS")}, ${degrees(place.lng, "EW")}`;
  if (cell < 0) return [el("h2", null, ward < 0 ? "Outside the mapped area" : wards.names[ward]), el("p", { class: "small" }, where)];
  const values = (layers) => facts(layers.map((one) => [one.title, valueOf(cells, one, cell)]));
  return [
    el("h2", null, ward < 0 ? data.name : wards.names[ward]),
    ward >= 0 && wards.localityLine(ward, 12),
    el("p", { class: "small" }, `The ${size} m cell ${data.grid.step > 1 ? "nearest" : "at"} ${where}`),
    el("div", { class: "lead" }, values([cells.layers.get(layer)])),
    ward >= 0 && wards.advice && wards.advice[ward] && el("p", { class: "advice" }, wards.advice[ward]),
    data.themes.length > 0 && themeShares(data.themes, cells, cell),
    data.spectra.map((spectra) => codeSpectrum(spectra, cells, cell)),
    data.curves && hazardCurve(data.curves, place),
    groupsOf(data.layers).map(([group, layers]) => [el("h3", null, group), values(layers)]),
    ward >= 0 && [el("h3", null, `The whole ${wards.word}`), wards.facts(ward)],
  ];
}
