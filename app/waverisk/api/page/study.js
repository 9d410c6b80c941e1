import { call } from "./api.js";
import { clearErrors, fieldError, figure, fraction, numberText, replaceResult, showErrors, showResult } from "./view.js";

const form = document.querySelector("#study-view form");
const section = document.querySelector("#study-view .result");
const { files, probability, threshold } = form.elements;
let running;

function upload() {
  if (!files.files.length) throw fieldError("files", "Choose a file, or use the example.");
  const body = new FormData(form);
  for (const input of form.querySelectorAll("[inputmode=decimal]")) body.set(input.name, numberText(input));
  body.set("probability", fraction(probability));
  return body;
}

function describe(study) {
  const { design, fit, record } = study;
  const metres = (height) => (height === null ? "none" : `${height.toFixed(2)} m`);
  const above = study.threshold === null ? "" : ` above ${study.threshold} m`;
  const sample = fit.events_per_year === null ? "annual maxima" : `storms${above}`;
  return {
    headline: metres(design.height.calibrated),
    meaning: `is exceeded with ${figure(100 * design.probability)} % probability in ${study.lifetime_years} years.`,
    details: [
      `This is the calibrated significant wave height. FORM gives ${metres(design.height.form)}, and the plain fit ${metres(design.height.plug_in)}.`,
      `From ${fit.size} ${sample} in ${record.observed_years.toFixed(1)} observed years of the column ${record.tables[0].height_column}; ${record.rows - record.valid} rows dropped.`,
    ],
    source: { result: study },
    plots: {
      lifetime_probability: "Height against lifetime probability",
      return_levels: "Return levels",
      record: "The record",
      qq: "Observed against expected",
      ...(study.threshold_scan && { threshold_stability: "Threshold stability" }),
    },
  };
}

// A newer request replaces one that is still under way.
async function run(prepare) {
  running?.abort();
  const { signal } = (running = new AbortController());
  clearErrors(form);
  section.ariaBusy = "true";
  try {
    await prepare?.(signal);
    const study = await (await call("studies", { body: upload(), signal })).json();
    threshold.placeholder = study.threshold_reason ? `automatic: ${study.threshold}` : "automatic";
    section.ariaBusy = "false";
    await showResult(section, { ...describe(study), signal });
  } catch (error) {
    if (signal.aborted) return;
    section.ariaBusy = "false";
    replaceResult(section); // the old height would pass for the answer to the new input
    showErrors(form, error);
  }
}

async function loadExample(signal) {
  const record = await (await call("records/example", { signal })).blob();
  const chosen = new DataTransfer();
  chosen.items.add(new File([record], "synthetic-record.csv"));
  files.files = chosen.files;
}

export function start() {
  const drop = document.querySelector("#drop");
  const view = document.querySelector("#study-view");
  form.onsubmit = (event) => {
    event.preventDefault();
    run();
  };
  form.onchange = () => files.files.length && run();
  document.querySelector("#example").onclick = () => run(loadExample);
  view.ondragover = (event) => {
    event.preventDefault();
    drop.classList.add("over");
  };
  view.ondragleave = () => drop.classList.remove("over");
  view.ondrop = (event) => {
    event.preventDefault();
    drop.classList.remove("over");
    if (!event.dataTransfer.files.length) return;
    files.files = event.dataTransfer.files;
    run();
  };
}
