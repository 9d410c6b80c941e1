// A calculation as a background job, with progress and a button to cancel.

import { call, events, Refusal } from "./api.js";
import { element, figure, paragraph, replaceResult } from "./view.js";

export const range = ({ lower, upper }) => `${figure(lower)} to ${figure(upper)}`;

function soFar({ estimate, waiting }) {
  if (!estimate) return waiting ?? "";
  return `So far, the estimate is ${figure(estimate.value)}` + (estimate.lower === null ? "." : ` (${range(estimate)}).`);
}

// The result, or undefined if the job was cancelled.
export async function runJob(path, sent, section) {
  const bar = element("progress", { max: 100, ariaLabel: "Progress" });
  const status = paragraph("meaning", "Starting.");
  replaceResult(section, bar, status);
  let job = await (await call(`jobs/${path}`, sent)).json();
  const onclick = () => call(`jobs/${job.id}/cancel`, { method: "POST" }).catch((error) => (status.textContent = error.message));
  section.append(element("button", { className: "plain", onclick }, "Cancel"));
  for await (job of events(`jobs/${job.id}/events`)) {
    bar.value = job.progress;
    status.textContent = `${job.progress.toFixed(0)} % done. ${soFar(job)}`;
  }
  if (job.problem) throw new Refusal(job.problem.detail, job.problem.errors);
  if (!job.finished) throw new Refusal(`The connection was lost. The job ${job.id} goes on.`);
  if (job.status !== "dismissed") return (await call(`jobs/${job.id}/result`)).json();
  replaceResult(section, paragraph("meaning", `Cancelled. ${soFar(job)}`));
}
