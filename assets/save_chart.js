// Saves a chart as SVG, PDF or PNG. A button names its chart in data-chart and the format in
// data-format. paper_figure.js draws the SVG, and the other two are made from that.
const PIXELS = { px: 1, mm: 96 / 25.4, pt: 96 / 72 };
// Width and height in millimetres, and the size of the text in points.
const PRESETS = { one: [85, 68, 8], two: [178, 110, 9], slide: [254, 143, 16] };
const DOTS_PER_INCH = { print: 600, screen: 3 * 96 };

const crc32 = (bytes) => {
  let sum = ~0;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0xedb88320 : 0);
  }
  return ~sum >>> 0;
};

// A canvas cannot be told its resolution, so the chunk pHYs is put in after the header.
const withResolution = async (png, dotsPerInch) => {
  const [file, chunk] = [new DataView(await png.arrayBuffer()), new Uint8Array(21)];
  const view = new DataView(chunk.buffer);
  view.setUint32(0, 9);
  chunk.set(new TextEncoder().encode("pHYs"), 4);
  for (const at of [8, 12]) view.setUint32(at, Math.round(dotsPerInch / 0.0254));
  chunk[16] = 1; // dots per metre
  view.setUint32(17, crc32(chunk.subarray(4, 17)));
  const parts = [png.slice(0, 33), chunk];
  for (let at = 33, end; at < png.size; at = end) {
    end = at + 12 + file.getUint32(at);
    if (file.getUint32(at + 4) !== view.getUint32(4)) parts.push(png.slice(at, end));
  }
  return new Blob(parts, { type: png.type });
};

const toPng = async (svg, size, dotsPerInch) => {
  const [image, canvas] = [new Image(), document.createElement("canvas")];
  image.src = URL.createObjectURL(svg);
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  [canvas.width, canvas.height] = [size.width, size.height].map((side) => Math.round((side * dotsPerInch) / 96));
  const pen = canvas.getContext("2d");
  pen.fillStyle = "white";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  const png = await new Promise((done) => canvas.toBlob(done));
  if (!png) return { message: "Not saved: this browser cannot make so large a PNG. Make it smaller, or save a PDF." };
  return { file: await withResolution(png, dotsPerInch) };
};

const written = (svg, size, unit, suffix = unit) => {
  for (const side of ["width", "height"]) svg.setAttribute(side, +(size[side] / PIXELS[unit]).toFixed(3) + suffix);
  return new XMLSerializer().serializeToString(svg);
};

const menu = (inside) => inside.closest(".st-key-save-charts");
const fields = (inside) => [...menu(inside).querySelectorAll("input")];

document.addEventListener("change", ({ target }) => {
  if (!target.matches(".picture-size select")) return;
  fields(target).forEach((field, at) => (field.value = PRESETS[target.value]?.[at] ?? ""));
});

document.addEventListener("click", async (event) => {
  const button = event.target.closest("button[data-chart]");
  if (!button || !fields(button).every((field) => field.reportValidity())) return;
  const { chart: name, format } = button.dataset;
  const note = menu(button).querySelector("[role=status]");
  note.textContent = "Drawing…";
  try {
    await new Promise((shown) => setTimeout(shown, 30));
    const chart = document.querySelector(`.st-key-${name} .js-plotly-plot`);
    const [across, down, points] = fields(button).map((field) => Number(field.value));
    const size = {
      width: across * PIXELS.mm || Math.max(chart.clientWidth, 640),
      height: down * PIXELS.mm || Math.max(chart.clientHeight, 400),
      text: points * PIXELS.pt || undefined,
      printed: Boolean(across || down),
    };
    const { svg, reducedTo, fits } = await window.paperFigure(chart, size);
    const drawing = (unit) => new Blob([written(svg, size, unit)], { type: "image/svg+xml" });
    const { file, message } = await {
      svg: () => ({ file: drawing(size.printed ? "mm" : "px") }),
      png: () => toPng(drawing("px"), size, DOTS_PER_INCH[size.printed ? "print" : "screen"]),
      pdf: () => window.svgToPdf(written(svg, size, "pt", "px")), // The converter takes a pixel for a point.
    }[format]();
    const cramped = !fits
      ? "Some text does not fit. Make the picture larger."
      : reducedTo && `The text is ${(reducedTo / PIXELS.pt).toFixed(1)} pt, so that it all fits. A larger picture keeps its size.`;
    note.textContent = [message, file && cramped].filter(Boolean).join(" ");
    if (!file) return;
    // A link outside the document, since a click inside it would close the menu.
    const link = document.createElement("a");
    link.href = URL.createObjectURL(file);
    link.download = `${name}.${format}`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  } catch (error) {
    console.error(error);
    note.textContent = "Not saved. Wait until the chart is drawn, and try again.";
  }
});
