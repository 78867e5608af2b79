// The browser's end of pages/components/saving/pdf.py. It gives the page window.svgToPdf, which sends an
// SVG to the server and resolves to { file, message }. Streamlit calls this on each run.

// Streamlit closes the connection on a message above 25 MB, and the other widgets need room in it too.
const MOST_MEGABYTES = 20;
const PATIENCE = 5; // minutes: more than the server gives its two attempts

const packed = async (svg) => {
  const deflated = await new Response(new Blob([svg]).stream().pipeThrough(new CompressionStream("deflate"))).blob();
  const address = await new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(deflated);
  });
  return address.slice(address.indexOf(",") + 1); // base 64
};

// The requests outlive this module, which Streamlit loads again on each page.
const queue = (window.pdfQueue ??= { waiting: [], setStateValue: null });

const sendFirst = () => {
  const [first] = queue.waiting;
  const late = `Not saved: the server gave no PDF in ${PATIENCE} minutes. Try again, or save an SVG or a PNG, which need no server.`;
  if (first) first.timer ??= setTimeout(() => finishFirst({ message: late }), PATIENCE * 60000);
  // A request is state, not a trigger, so that a run that is interrupted cannot lose it.
  queue.setStateValue("request", first?.request ?? null);
};

const finishFirst = (outcome) => {
  const { timer, resolve } = queue.waiting.shift();
  clearTimeout(timer);
  resolve(outcome);
  sendFirst();
};

const svgToPdf = async (svg) => {
  const request = { id: `${Math.random()}`, packed: await packed(svg) };
  const megabytes = Math.ceil(request.packed.length / 1e6);
  if (megabytes > MOST_MEGABYTES) {
    const cause = `the picture is ${megabytes} MB when packed, and the server takes ${MOST_MEGABYTES} MB for a PDF`;
    return { message: `Not saved: ${cause}. Make it smaller, or save an SVG or a PNG.` };
  }
  return new Promise((resolve) => {
    if (queue.waiting.push({ request, resolve }) === 1) sendFirst();
  });
};

export default ({ data: { answer }, setStateValue }) => {
  queue.setStateValue = setStateValue;
  window.svgToPdf = svgToPdf;
  if (answer && answer.id === queue.waiting[0]?.request.id) {
    const bytes = Uint8Array.from(atob(answer.pdf), (letter) => letter.charCodeAt(0));
    const file = bytes.length ? new Blob([bytes], { type: "application/pdf" }) : null;
    finishFirst({ file, message: answer.message });
  } else if (queue.waiting.length && !answer) sendFirst(); // The server has not seen it, as after a change of page.
};
