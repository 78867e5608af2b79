// The browser's end of pages/components/saving/pdf.py. It gives the page window.svgToPdf, which sends an
// SVG to the server and resolves to { file, message }. Streamlit calls this with each answer.
export default ({ data: answer, setStateValue }) => {
  const waiting = (window.pdfsWaiting ??= []);
  // A request is state, not a trigger, so that a run that is interrupted cannot lose it.
  const send = () => setStateValue("request", waiting[0]?.request ?? null);
  if (answer && answer.id === waiting[0]?.request.id) {
    const bytes = Uint8Array.from(atob(answer.pdf), (letter) => letter.charCodeAt(0));
    const file = bytes.length ? new Blob([bytes], { type: "application/pdf" }) : null;
    waiting.shift().resolve({ file, message: answer.message });
    send();
  } else if (waiting.length && !answer) send(); // The visitor went to another page meanwhile.
  window.svgToPdf = (svg) =>
    new Promise((resolve) => {
      if (waiting.push({ request: { id: `${Math.random()}`, svg }, resolve }) === 1) send();
    });
};
