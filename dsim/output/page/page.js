// Draws what content.py describes. Texts for Plotly come escaped; all others are set as text.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const slider = document.getElementById("point");
const MISSING = 65535;
const COLOURS = ["#1f77b4", "#ff7f0e", "#2ca02c", "#9467bd", "#8c564b", "#e377c2", "#17becf"];
const DASHES = ["solid", "dash", "dot", "dashdot"]; // so that curves which coincide both show
const EXTENTS = ["active region", "whole device", "every mesh space equally wide"];
const CONFIG = {
  responsive: true,
  displaylogo: false,
  modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
};

// Unpacking

async function inflated(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
}

// The values at the nodes, row by row. This undoes `packed_map`.
async function mapValues(view, packed, width) {
  const bytes = new Uint8Array(await (await inflated(packed.codes)).arrayBuffer());
  const count = bytes.length / 2;
  const restore = { linear: (level) => level / view.unit, log: Math.exp, signed: Math.sinh };
  const rows = [];
  for (let k = 0, code = 0; k < count; k++) {
    code = (code + bytes[k] + 256 * bytes[count + k]) % 65536;
    if (k % width === 0) rows.push([]);
    rows.at(-1).push(code === MISSING ? null : restore[view.scale](packed.low + code * packed.step));
  }
  return rows;
}

// Figures

function axis(title, more) {
  const frame = { showline: true, mirror: true, linecolor: "#444", zeroline: false };
  return { title: { text: title }, exponentformat: "power", automargin: true, ...frame, ...more };
}

// While the revision stays the same, Plotly keeps the user's zoom.
function layout(revision, xaxis, yaxis, more) {
  const legend = { orientation: "h", x: 0, y: 1, yanchor: "bottom", bgcolor: "transparent" };
  const margin = { l: 70, r: 15, t: 30, b: 45 };
  return { uirevision: revision, xaxis, yaxis, legend, margin, hovermode: "closest", ...more };
}

function short(value, digits = 3) {
  const size = Math.abs(value);
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e5);
  return isPlain ? String(Number(value.toPrecision(digits))) : value.toExponential(digits - 1);
}

function curveFigure(curve, point) {
  const signal = (k) => curve.traces.slice(0, k).filter((t) => t.first === curve.traces[k].first).length;
  const traces = curve.traces.map((trace, k) => ({
    ...trace,
    mode: trace.x.length > 200 ? "lines" : "lines+markers",
    line: { color: COLOURS[k % COLOURS.length], dash: DASHES[signal(k) % DASHES.length] },
    marker: { size: signal(k) ? 3 : 5 },
    showlegend: curve.traces.length <= 8,
  }));
  const here = curve.traces.filter((t) => point.row >= t.first && point.row < t.first + t.x.length);
  const [x, y] = ["x", "y"].map((name) => here.map((trace) => trace[name][point.row - trace.first]));
  traces.push({
    name: "threshold",
    x: curve.marks.map((mark) => mark.x),
    y: curve.marks.map((mark) => mark.y),
    text: curve.marks.map((mark) => mark.text),
    hoverinfo: "text",
    mode: "markers",
    marker: { size: 10, symbol: "circle-open", color: "#222", line: { width: 2 } },
  });
  const marker = { size: 12, color: "#d62728" };
  traces.push({ x, y, mode: "markers", marker, hoverinfo: "skip", showlegend: false });
  const yaxis = axis(curve.y, { type: curve.log ? "log" : "linear" });
  return [traces, layout(curve.name, axis(curve.x), yaxis, { hoverdistance: 60 })];
}

async function cutFigure(view, packed) {
  const { traces, layers } = await (await inflated(packed)).json();
  const shapes = layers
    .filter(([, , , colour]) => colour)
    .map(([, x0, x1, fillcolor]) => {
      const band = { type: "rect", yref: "paper", y0: 0, y1: 1, layer: "below" };
      return { ...band, x0, x1, fillcolor, line: { width: 0 } };
    });
  const annotations = layers.flatMap(([text, start, end], k) => {
    const [from, to] = [Math.max(start, view.shown[0]), Math.min(end, view.shown[1])];
    const look = { showarrow: false, font: { size: 11, color: "#555" }, yanchor: "top" };
    return from < to ? [{ text, x: (from + to) / 2, yref: "paper", y: 1 - 0.06 * (k % 2), ...look }] : [];
  });
  const range = view.log ? view.limits.map(Math.log10) : [...view.limits];
  const yaxis = axis(view.y, { type: view.log ? "log" : "linear", range, hoverformat: ".4g" });
  const xaxis = axis(view.x, { range: [...view.shown] });
  return [
    traces.map((trace) => ({ ...trace, mode: "lines" })),
    layout(view.name, xaxis, yaxis, { shapes, annotations, hovermode: "x unified" }),
  ];
}

// How values become colours: the transformation, its limits, and the colour bar's ticks.
function colouring(view) {
  const [low, high] = view.limits;
  if (view.scale === "linear") return { level: (value) => value, limits: [low, high], bar: {} };
  const power = (value) => `10<sup>${Math.round(Math.log10(Math.abs(value)))}</sup>`;
  let level = Math.log10;
  let ticks = [];
  if (view.scale === "signed") {
    level = (value) => Math.asinh(value / low);
    ticks = [-1, -1e-3, 0, 1e-3, 1].map((share) => share * high);
  } else {
    const step = Math.ceil(Math.log10(high / low) / 6);
    for (let k = Math.ceil(level(low)); k <= level(high); k += step) ticks.push(10 ** k);
  }
  const ticktext = ticks.map((value) => (value ? (value < 0 ? "−" : "") + power(value) : "0"));
  const limits = [level(view.scale === "signed" ? -high : low), level(high)];
  return { level, limits, bar: { tickvals: ticks.map(level), ticktext } };
}

// A position counted in mesh spaces.
function inSpaces(lines, at) {
  const after = lines.findIndex((line) => line > at);
  const k = after < 0 ? lines.length - 2 : Math.max(after - 1, 0);
  return k + (at - lines[k]) / (lines[k + 1] - lines[k]);
}

function mapAxis(shape, k, extent, place) {
  const lines = shape.lines[k];
  const range = place(k, extent === 0 ? shape.frame[k] : [lines[0], lines.at(-1)]);
  const every = Math.ceil(lines.length / 7);
  const tickvals = lines.map((_, line) => line).filter((line) => line % every === 0);
  const ticks = extent === 2 ? { tickvals, ticktext: tickvals.map((n) => short(lines[n])) } : {};
  return axis(shape.labels[k], { range: k ? range.reverse() : range, showgrid: false, ...ticks });
}

function outlineTraces(shape, place) {
  const path = ([x, y], line) => {
    return { x: place(0, x), y: place(1, y), mode: "lines", line, hoverinfo: "skip" };
  };
  const pads = shape.pads.map(({ box: [[x0, x1], [y0, y1]] }) => ({
    ...path([[x0, x1, x1, x0, x0], [y0, y0, y1, y1, y0]], { color: "#333", width: 5 }),
    fill: "toself",
    fillcolor: "#d4d4d4",
  }));
  return [
    path(shape.borders, { color: "#444", width: 1 }),
    path(shape.junctions, { color: "#222", width: 1.5 }),
    path(shape.junctions, { color: "#fff", width: 1.5, dash: "5px,4px" }),
    path(shape.cuts, { color: "#ff4fa3", width: 1.5, dash: "dot" }),
    ...pads,
  ];
}

async function mapFigure(view, packed, shape, extent) {
  const [xs, ys] = shape.lines;
  const values = await mapValues(view, packed, xs.length);
  const place = (k, positions) =>
    positions.map((at) => (at === null || extent < 2 ? at : inSpaces(shape.lines[k], at)));
  const grid = { type: "heatmap", x: place(0, xs), y: place(1, ys), hoverongaps: false };
  const { level, limits, bar } = colouring(view);
  const describe = (value, i, j) =>
    `${view.label}: ${short(value, view.scale === "linear" ? 4 : 3)}<br>` +
    `${shape.labels[0]}: ${short(xs[i], 4)}, ${shape.labels[1]}: ${short(ys[j], 4)}`;
  const map = {
    ...grid,
    z: values.map((row) => row.map((value) => (value === null ? null : level(value)))),
    text: values.map((row, j) => row.map((value, i) => (value === null ? "" : describe(value, i, j)))),
    hoverinfo: "text",
    zsmooth: "best",
    zmin: limits[0],
    zmax: limits[1],
    colorscale: view.colours,
    colorbar: { title: { text: view.label, side: "right" }, thickness: 14, ...bar },
  };
  // Cells without the quantity are painted over: 0 is the open, and the others are insulators.
  const last = shape.coverColours.length - 1;
  const cover = {
    ...grid,
    z: shape.cover.map((row) => row.map((kind) => (kind && view.inInsulators ? null : kind))),
    zmin: 0,
    zmax: last,
    colorscale: shape.coverColours.map((colour, k) => [k / last, colour]),
    showscale: false,
    hoverinfo: "skip",
  };
  const axes = [0, 1].map((k) => mapAxis(shape, k, extent, place));
  const annotations = shape.pads
    .filter((pad, k) => shape.pads.findIndex((other) => other.name === pad.name) === k)
    .map(({ name, box }) => {
      const [x, y] = box.map((ends, k) => {
        const [from, to] = place(k, ends);
        const [low, high] = [Math.min(...axes[k].range), Math.max(...axes[k].range)];
        return (Math.max(from, low) + Math.min(to, high)) / 2;
      });
      return { text: name, x, y, showarrow: false, bgcolor: "#ffffffd0", font: { size: 11 } };
    });
  return [
    [map, cover, ...outlineTraces(shape, place)],
    layout(`map ${extent}`, ...axes, { annotations, showlegend: false }),
  ];
}

// The page

function addMenu(section, purpose, names, chosen) {
  const menu = section.appendChild(document.createElement("select"));
  menu.setAttribute("aria-label", purpose);
  menu.append(...names.map((name) => new Option(name)));
  menu.selectedIndex = chosen;
  menu.addEventListener("change", redraw);
  return menu;
}

function addTile(names, chosen) {
  const section = document.querySelector("main").appendChild(document.createElement("section"));
  const menu = addMenu(section, "what is shown", names.map((each) => each.name), chosen);
  const extent = addMenu(section, "how much of the device", EXTENTS, 0);
  const plot = section.appendChild(document.createElement("div"));
  plot.className = "plot";
  extent.hidden = true;
  return { menu, extent, plot };
}

async function drawView({ menu, extent, plot }, point) {
  const [view, packed] = [data.views[menu.selectedIndex], point.views[menu.selectedIndex]];
  extent.hidden = view.kind !== "map";
  const figure = extent.hidden
    ? cutFigure(view, packed)
    : mapFigure(view, packed, data.shapes[point.shape], extent.selectedIndex);
  await Plotly.react(plot, ...(await figure), CONFIG);
}

// A request that comes while the page is being drawn is served afterwards, and only once.
let [drawing, stale] = [false, false];
async function redraw() {
  stale = true;
  if (drawing) return;
  drawing = true;
  document.body.setAttribute("aria-busy", "true");
  try {
    while (stale) {
      stale = false;
      const point = data.points[slider.valueAsNumber];
      document.getElementById("bias").textContent = `${data.device} at ${point.label}`;
      if (curveTile) {
        const curve = data.curves[curveTile.menu.selectedIndex];
        await Plotly.react(curveTile.plot, ...curveFigure(curve, point), CONFIG);
      }
      for (const tile of viewTiles) await drawView(tile, point);
    }
  } finally {
    drawing = false;
    document.body.setAttribute("aria-busy", "false");
  }
}

function pick({ points: [picked] }) {
  if (picked.data.first === undefined) return;
  const apart = data.points.map(({ row }) => Math.abs(row - picked.data.first - picked.pointIndex));
  slider.value = apart.indexOf(Math.min(...apart));
  redraw();
}

// At first: the potential and the band diagrams, and then whatever else the cuts have.
function firstViews(count) {
  const rank = ({ kind, name }, k) => {
    if (kind === "map") return k ? 4 : 0;
    return name.endsWith("bands") ? 1 : name.endsWith("close up") ? 3 : 2;
  };
  const ranks = data.views.map(rank);
  return [...ranks.keys()].sort((a, b) => ranks[a] - ranks[b]).slice(0, count);
}

function hint() {
  const [kept, all] = [data.points.length, data.rows];
  const parts = [
    kept > 1 && "Click a point of the curve, or move the slider.",
    "Hover for values; drag to zoom.",
    data.shapes.length && "On maps, junctions are dashed and the cuts dotted.",
    kept < all && `This page holds the inside at ${kept} of ${all} points.`,
  ];
  return parts.filter(Boolean).join(" ");
}

const curveTile = data.curves.length ? addTile(data.curves, 0) : null;
const viewTiles = firstViews(curveTile ? 3 : 4).map((k) => addTile(data.views, k));
document.getElementById("hint").textContent = hint();
slider.max = data.points.length - 1;
slider.value = slider.max;
slider.disabled = data.points.length < 2;
slider.addEventListener("input", redraw);
redraw().then(() => curveTile?.plot.on("plotly_click", pick));
