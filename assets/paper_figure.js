// Redraws a chart for paper, as an SVG, with the Plotly that Streamlit has loaded.
// Plotly's gaps and legend keys have fixed sizes that suit the screen's text. So the chart is always
// drawn with that text, on a sheet that is then scaled to make the text the size that was asked for.
const TEXT = 13; // pixels on the sheet
const LEAST_TEXT = (4 * 96) / 72; // pixels in the file
const INK = "#1B2733";
const RULE = "#DAE1E7";
// A saved picture cannot reach the page's web font. These have the same widths as the PDF's font.
const FAMILY = "Arial, Liberation Sans, Helvetica, sans-serif";
const MOST_VECTOR_POINTS = 250000;
const USUAL_SHEET = { width: 560, height: 500 }; // what the sizes of markers were chosen for
const LEAST_PLOT = 0.4; // the share of the height that legends and titles must leave

const isPlain = (value) => value?.constructor === Object;

// Streamlit writes the visitor's theme into the template. Paper is white whatever the theme.
const inInk = (part) => {
  for (const [name, value] of Object.entries(part)) {
    if (name.endsWith("font")) part[name] = { ...value, color: INK, family: FAMILY };
    else if (/^(grid|line|tick|zeroline)color$/.test(name)) part[name] = RULE;
    else if (isPlain(value)) inInk(value);
  }
};

const inOneTextSize = (part) => {
  for (const [name, value] of Object.entries(part ?? {})) {
    if (name.endsWith("font")) part[name] = { ...value, size: TEXT };
    else if (name === "standoff") part[name] = 0.7 * TEXT;
    else if (isPlain(value) || Array.isArray(value)) inOneTextSize(value);
  }
};

// The PDF's font has no subscript digits, as in v₁.
const withPaperTitle = (bar) => {
  const text = bar.title?.text?.replace(/[₀-₉]+/g, (digits) => `<sub>${digits.normalize("NFKD")}</sub>`);
  return { ...bar, title: { ...bar.title, text, font: { size: TEXT } } };
};

const withMarks = (trace, share) => {
  const scaled = (part, name) => (typeof part?.[name] === "number" ? { ...part, [name]: part[name] * share } : part);
  const sized = { ...trace };
  if (trace.colorbar) sized.colorbar = withPaperTitle(trace.colorbar);
  if (trace.line) sized.line = scaled(trace.line, "width");
  if (trace.marker) {
    const { size } = trace.marker;
    // Sizes that differ by node arrive packed, so they are scaled by their reference.
    sized.marker = isPlain(size) || size?.length ? { ...trace.marker, sizeref: 1 / share } : { ...scaled(trace.marker, "size") };
    if (trace.marker.colorbar) sized.marker.colorbar = withPaperTitle(trace.marker.colorbar);
    if (trace.marker.line) sized.marker.line = scaled(trace.marker.line, "width");
  }
  return sized;
};

// Plotly writes into the layout what it worked out for the window. This takes that out again.
const freeAxes = (layout, drawn) => {
  for (const [name, axis] of Object.entries(layout)) {
    if (!/^[xy]axis\d*$/.test(name) || !drawn[name]) continue;
    const { range, _inputRange, _inputDomain } = drawn[name];
    if (_inputDomain) axis.domain = [..._inputDomain];
    if (axis.autorange) {
      axis.autorange = range[0] > range[1] ? "reversed" : true;
      delete axis.range;
      delete axis.autorangeoptions; // The room that holds a network still on screen is too little for tags.
    } else axis.range = [...(_inputRange ?? range)];
    if (name.startsWith("x")) axis.autotickangles = [0, 90];
  }
};

// A panel's title takes two lines where one is too wide, and its network starts below it.
const fitPanels = (layout, sheet) => {
  const titles = layout.annotations.filter((note) => note.name === "Panel");
  const columns = 0.5 / titles[0]?.x;
  const narrow = titles.some((note) => 0.55 * TEXT * note.text.length > sheet.width / columns);
  titles.forEach((note, at) => {
    if (narrow) note.text = note.text.replace(", ", ",<br>");
    const room = (1.3 * TEXT * note.text.split("<br>").length + 4) / (sheet.height - 5 * TEXT);
    const { domain } = layout[`yaxis${at ? at + 1 : ""}`];
    domain[1] = Math.max(note.y - room, domain[0] + 0.01);
  });
};

const layoutFor = (chart, sheet, share) => {
  const layout = JSON.parse(JSON.stringify(chart.layout));
  inInk(layout.template?.layout ?? {});
  layout.font = { ...layout.font, color: INK, family: FAMILY };
  layout.paper_bgcolor = layout.plot_bgcolor = "#FFFFFF";
  layout.margin = { ...layout.margin, pad: 2 }; // A pad moves the ticks, but not their title.
  // What only points at something on the screen is left out.
  layout.shapes = layout.shapes?.filter((shape) => shape.name !== "Cursor");
  layout.annotations = layout.annotations?.filter((note) => note.name !== "Found") ?? [];
  for (const { currentvalue, steps, active } of chart._fullLayout.sliders ?? []) {
    const below = { xref: "paper", yref: "paper", x: 0, y: 0, xanchor: "left", yanchor: "top" };
    layout.annotations.push({ text: currentvalue.prefix + steps[active].label, showarrow: false, ...below });
    layout.margin.b = 1.5 * TEXT;
  }
  layout.updatemenus = layout.sliders = layout.selections = [];
  for (const side of "ltrb") layout.margin[side] = (layout.margin[side] ?? 0) + TEXT / 2;
  for (const note of layout.annotations) for (const way of ["xshift", "yshift"]) if (note[way]) note[way] *= share;
  // A legend on paper cannot scroll. Groups fill its rows, where single entries keep to columns.
  layout.legend = { ...layout.legend, maxheight: 10000, traceorder: "grouped", tracegroupgap: 0 };
  inOneTextSize(layout);
  freeAxes(layout, chart._fullLayout);
  fitPanels(layout, sheet);
  return layout;
};

const dataFor = (chart, share) => {
  // WebGL traces would be a bitmap inside the SVG, so they are redrawn as vectors if they fit.
  const points = chart._fullData.reduce((sum, trace) => sum + (trace._length ?? 0), 0);
  return chart.data
    .filter((trace) => trace.name !== "Found" && trace.visible !== "legendonly")
    .map(({ selectedpoints, ...trace }, at) => withMarks({ ...trace, legendgroup: `${at}` }, share))
    .map((trace) => (trace.type === "scattergl" && points <= MOST_VECTOR_POINTS ? { ...trace, type: "scatter" } : trace));
};

// Whether all the text lies on the sheet, clear of other text, and leaves room for the plot.
const isRoomy = (svg, layout, sheet) => {
  const stage = document.body.appendChild(document.createElement("div"));
  stage.style.cssText = "all: initial; position: fixed; left: 0; top: 0; visibility: hidden";
  const copy = svg.cloneNode(true);
  for (const points of copy.querySelectorAll(".scatterlayer")) points.remove(); // slow to lay out
  stage.attachShadow({ mode: "open" }).append(copy);
  // Name tags stand where their nodes do, however small the text.
  const isTag = (text) => layout.annotations[text.closest(".annotation")?.dataset.index]?.yshift;
  const boxes = [...copy.querySelectorAll("text")]
    .filter((text) => text.textContent.trim() && !isTag(text))
    .map((text) => text.getBoundingClientRect());
  const legend = copy.querySelector(".legend .bg")?.getBoundingClientRect().height ?? 0;
  const { left, top } = copy.getBoundingClientRect();
  stage.remove();
  const inside = (box) =>
    box.left >= left - 0.5 && box.top >= top - 0.5 && box.right <= left + sheet.width + 0.5 && box.bottom <= top + sheet.height + 0.5;
  const meet = (one, other) =>
    Math.min(one.right, other.right) - Math.max(one.left, other.left) > 1 &&
    Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top) > 1;
  return (
    legend + 4 * TEXT <= (1 - LEAST_PLOT) * sheet.height &&
    boxes.every((box, at) => inside(box) && !boxes.slice(0, at).some((other) => meet(box, other)))
  );
};

// Markers follow the sheet, and never the window. Those of a curve stay close to their legend's text.
const markerShare = ({ xaxis, annotations = [] }, sheet) => {
  const rows = new Set(annotations.filter((note) => note.name === "Panel").map((note) => note.y)).size;
  const room = Math.min(sheet.width / USUAL_SHEET.width, sheet.height / USUAL_SHEET.height);
  const [least, most] = xaxis?.visible === false ? [0.25, 1.5] : [0.8, 1];
  return Math.min(Math.max(rows > 1 ? (1.6 * room) / rows : room, least), most);
};

const draw = async (chart, { width, height, printed }, text) => {
  const sheet = { width: Math.round((width * TEXT) / text), height: Math.round((height * TEXT) / text) };
  const share = printed ? markerShare(chart.layout, sheet) : 1;
  const layout = layoutFor(chart, sheet, share);
  const source = await window.Plotly.toImage({ data: dataFor(chart, share), layout }, { format: "svg", imageDataOnly: true, ...sheet });
  const svg = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  for (const cells of svg.querySelectorAll(".hm image")) cells.setAttribute("image-rendering", "optimizeSpeed"); // sharp edges
  return { svg, text, fits: isRoomy(svg, layout, sheet) };
};

// Sizes are in pixels, 96 to the inch. Text that does not fit is made smaller, and `reducedTo` is
// then its size. If no size fits, it is left as it was asked for. The SVG has the sheet's size.
window.paperFigure = async (chart, size) => {
  const asked = await draw(chart, size, size.text ?? TEXT);
  let drawn = asked;
  while (!drawn.fits && drawn.text > LEAST_TEXT) drawn = await draw(chart, size, Math.max(0.88 * drawn.text, LEAST_TEXT));
  const { svg, text, fits } = drawn.fits ? drawn : asked;
  return { svg, reducedTo: text < asked.text && text, fits };
};
