import { call, sendable } from "./api.js";
import { setFiles } from "./form.js";
import { exampleRecord, recordReading, shared } from "./record.js";
import { showResult } from "./result.js";
import { clearErrors, fieldError, figure, fraction, numberText, replaceResult, showErrors, table } from "./view.js";

const FAMILIES = { generalized_pareto: "generalized Pareto", gev: "GEV", weibull: "Weibull" };
const PERIODS = { tz: "zero-crossing period", tp: "peak period", tm: "mean period", unknown: "period" };
const form = document.querySelector("#study-view form");
const section = document.querySelector("#study-view .result");
const { files, probability, threshold } = form.elements;
const typed = [...form.elements].filter((input) => input.name && input !== files);
const NAMES = [...form.elements].map((input) => input.name);
let running, source, takenOver;

function request() {
  if (!files.files.length) throw fieldError("files", "Choose a file, or use the example.");
  const values = { files: [...files.files] };
  for (const input of typed.filter((each) => each.value.trim())) {
    const number = input.inputMode === "decimal" ? Number(numberText(input)) : NaN;
    values[input.name] = Number.isFinite(number) ? number : input.value;
  }
  return { path: "studies", upload: true, values: { ...values, probability: fraction(probability) } };
}

const fixed = (value, digits) => value?.toFixed(digits) ?? "–";
const metres = (height) => (height === null ? "none" : `${height.toFixed(2)} m`);

function tablesOf({ return_levels: levels, sectors, period_relation: relation }) {
  const periodColumn = relation ? ["Period (s)"] : [];
  const period = (entry) => (relation ? [fixed(entry.period?.value, 1)] : []);
  const interval = (level) => (level.value === null ? "–" : `${fixed(level.lower, 2)} to ${fixed(level.upper, 2)}`);
  const levelRows = levels.map((level) => [level.return_period_years, fixed(level.value, 2), interval(level), ...period(level)]);
  const tables = [table("Return levels", ["Years", "Height (m)", "95 % interval", ...periodColumn], levelRows)];
  if (!sectors) return tables;
  const rows = sectors.parts.map((part) => [part.name, part.storms, fixed(part.largest, 2), fixed(part.height, 2), ...period(part)]);
  const columns = ["Part", "Storms", "Largest (m)", "Height (m)", ...periodColumn];
  return [...tables, table("By sector and season", columns, [...rows, ["together", "", "", fixed(sectors.together, 2)]])];
}

function membersOf({ members }) {
  if (!members.length) return [];
  const rows = members.map((member) => [
    member.populations > 1 ? "two Weibull populations" : FAMILIES[member.distribution],
    fixed(member.threshold, 2),
    fixed(100 * member.weight, 1),
    fixed(member.designs[0].height, 2),
  ]);
  return [table("Members of the averaged model", ["Member", "Threshold (m)", "Weight (%)", "Own height (m)"], rows)];
}

function describe(study) {
  const { design, fit, record, members } = study;
  const threshold = members.length ? members[0].threshold : study.threshold;
  const above = threshold === null ? "" : ` above ${Number(threshold.toFixed(2))} m`;
  const sample = fit.events_per_year === null ? "annual maxima" : `storms${above}`;
  const period = design.period ? ` Its ${PERIODS[design.period.period_kind]} is about ${design.period.value.toFixed(1)} s.` : "";
  return {
    headline: metres(design.height.calibrated),
    meaning: `is exceeded with ${figure(100 * design.probability)} % probability in ${study.lifetime_years} years.${period}`,
    details: [
      ...(study.explanation ? [study.explanation] : []),
      `This is the calibrated significant wave height. From one fit, FORM gives ${metres(design.height.form)}, and the plain fit ${metres(design.height.plug_in)}.`,
      `From ${members[0]?.storms ?? fit.size} ${sample} in ${record.observed_years.toFixed(1)} observed years of the column ${record.tables[0].height_column}; ${record.rows - record.valid} rows dropped.`,
    ],
    source: { result: study },
    tables: tablesOf(study),
    more: [...membersOf(study), recordReading(record)],
    plots: {
      return_levels: members.length ? "Return levels: the members against the storms" : "Return levels",
      lifetime_probability: "Height against lifetime probability",
      record: "The record",
      qq: members.length ? "Observed against the single fit" : "Observed against expected",
      ...(study.threshold_scan && { threshold_stability: "Threshold stability" }),
    },
  };
}

// A newer request replaces one that is still under way.
async function run(prepare) {
  running?.abort();
  const { signal } = (running = new AbortController());
  clearErrors(form);
  source = undefined;
  section.ariaBusy = "true";
  try {
    await prepare?.(signal);
    const asked = request();
    takenOver = shared.keep(asked.values, NAMES);
    const study = await (await call(asked.path, { ...sendable(asked), signal })).json();
    source = { result: study };
    threshold.placeholder = study.threshold_reason && !study.members.length ? `automatic: ${study.threshold}` : "automatic";
    section.ariaBusy = "false";
    await showResult(section, { ...describe(study), signal });
  } catch (error) {
    if (signal.aborted) return;
    section.ariaBusy = "false";
    replaceResult(section); // the old height would pass for the answer to the new input
    showErrors(form, error);
  }
}

const loadExample = async (signal) => setFiles(files, [await exampleRecord(signal)]);

function fill(values, inputs) {
  running?.abort();
  section.ariaBusy = "false";
  for (const input of inputs) input.value = values[input.name] ?? "";
  setFiles(files, values.files);
  replaceResult(section);
  source = undefined;
}

function enter() {
  if (!shared.record || shared.record === takenOver) return;
  takenOver = shared.record;
  fill(takenOver, typed.filter((input) => input.name in takenOver));
}

async function open(work) {
  fill(work.values, typed);
  takenOver = shared.keep(work.values, NAMES);
  source = work.source;
  if (source) await showResult(section, describe(source.result));
}

export function studyView() {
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
  const save = () => ({ values: { ...Object.fromEntries(typed.map((input) => [input.name, input.value])), files: [...files.files] }, source });
  return { form, enter, request, open, save };
}
