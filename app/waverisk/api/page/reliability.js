import { call, events, Refusal } from "./api.js";
import { clearErrors, element, fieldError, figure, fraction, paragraph, replaceResult, showErrors, showResult } from "./view.js";

const EXAMPLES = {
  "Run-up on a dike": {
    variables: {
      crest: { distribution: "normal", mean: 9.5, std: 0.2 },
      level: { distribution: "gumbel", location: 2.2, scale: 0.25 },
      Hs: { distribution: "weibull", location: 2, scale: 1.5, shape: 1.4 },
    },
    definitions: ["run_up = level + 0.8*Hs"],
    limit_state: "crest - run_up",
  },
  "Rock armour by Hudson's formula": {
    variables: {
      KD: { distribution: "lognormal", mean: 4, cov: 0.25 },
      diameter: { distribution: "normal", mean: 2.4, std: 0.08 },
      delta: { distribution: "normal", mean: 1.6, std: 0.05 },
      Hs: { distribution: "gumbel", location: 3.8, scale: 0.5 },
    },
    definitions: ["cot_slope = 2", "strength = delta * diameter * (KD * cot_slope)^(1/3)"],
    limit_state: "strength - Hs",
  },
};

const form = document.querySelector("#reliability-view form");
const section = document.querySelector("#reliability-view .result");
const submit = form.querySelector("[type=submit]");
const cancel = document.querySelector("#cancel");
const fields = form.elements;

function load(name) {
  const { variables, definitions, limit_state } = EXAMPLES[name];
  const lines = Object.entries(variables).map(([key, value]) => ` "${key}": ${JSON.stringify(value).replace(/[:,]/g, "$& ")}`);
  fields.variables.value = `{\n${lines.join(",\n")}\n}`;
  fields.definitions.value = definitions.join("\n");
  fields.limit_state.value = limit_state;
}

function readRequest() {
  let variables;
  try {
    variables = JSON.parse(fields.variables.value);
  } catch (error) {
    throw fieldError("variables", `This is not JSON: ${error.message}`);
  }
  const definitions = new Map();
  for (const line of fields.definitions.value.split("\n").filter((each) => each.trim())) {
    const [, name, expression] = line.match(/^\s*([^=]+?)\s*=\s*(.+)$/) ?? [];
    if (!name) throw fieldError("definitions", `Write name = expression, not: ${line}`);
    if (definitions.has(name)) throw fieldError("definitions", `${name} is defined twice.`);
    definitions.set(name, expression);
  }
  const model = { variables, definitions: Object.fromEntries(definitions), limit_state: fields.limit_state.value };
  return { model, method: fields.method.value, target_cov: fraction(fields.target_cov) };
}

const range = ({ lower, upper }) => `${figure(lower)} to ${figure(upper)}`;

function soFar({ estimate, waiting }) {
  if (!estimate) return waiting ?? "No estimate yet.";
  return `So far: ${figure(estimate.value)}` + (estimate.lower === null ? "." : ` (${range(estimate)}).`);
}

async function follow(job) {
  const bar = element("progress", { max: 100, ariaLabel: "Progress" });
  const status = paragraph("meaning", "Starting.");
  replaceResult(section, bar, status);
  cancel.onclick = () => call(`jobs/${job.id}/cancel`, { method: "POST" }).catch((error) => showErrors(form, error));
  cancel.hidden = false;
  for await (job of events(`jobs/${job.id}/events`)) {
    bar.value = job.progress;
    status.textContent = `${job.progress.toFixed(0)} % done. ${soFar(job)}`;
  }
  if (job.problem) throw new Refusal(job.problem.detail, job.problem.errors);
  if (!job.finished) throw new Refusal(`The connection was lost. The job ${job.id} goes on.`);
  return job;
}

function describe(request, result) {
  const index = result.beta === null ? "" : `Reliability index ${result.beta.toFixed(2)}. `;
  return {
    headline: result.probability ? figure(result.probability) : `below ${figure(result.upper)}`,
    meaning: `is the failure probability (95 %: ${range(result)}).`,
    details: [`${index}By ${result.method} sampling, with ${result.evaluations.toLocaleString("en")} evaluations.`],
    source: { request, result },
    plots: {
      ...(Object.keys(result.sensitivities).length && { sensitivities: "Sensitivities" }),
      convergence: "Convergence",
    },
  };
}

async function run(event) {
  event.preventDefault();
  clearErrors(form);
  submit.disabled = true;
  try {
    const request = readRequest();
    const job = await follow(await (await call("jobs/reliability/monte-carlo", { json: request })).json());
    cancel.hidden = true;
    if (job.status === "dismissed") replaceResult(section, paragraph("meaning", `Cancelled. ${soFar(job)}`));
    else await showResult(section, describe(request, await (await call(`jobs/${job.id}/result`)).json()));
  } catch (error) {
    replaceResult(section);
    showErrors(form, error);
  }
  cancel.hidden = true;
  submit.disabled = false;
}

export function start() {
  const choice = document.querySelector("#model-example");
  choice.append(...Object.keys(EXAMPLES).map((name) => element("option", {}, name)));
  choice.onchange = () => load(choice.value);
  load(choice.value);
  form.onsubmit = run;
}
