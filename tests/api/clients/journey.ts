// Uploads a record, runs FORM and follows a job, through generated types. Prints what it found.
import createClient from "openapi-fetch";
import type { components, paths } from "./waverisk.js";

const api = createClient<paths>({ baseUrl: process.argv[2] });

function answered<T>(response: { data?: T; error?: unknown }): T {
  if (response.data === undefined) throw new Error(JSON.stringify(response.error));
  return response.data;
}

const record = answered(await api.GET("/v1/records/example", { parseAs: "text" }));
const study = answered(
  await api.POST("/v1/studies", {
    body: { files: [record], lifetime_years: 50, probability: 0.2 },
    bodySerializer({ files, ...options }) {
      const form = new FormData();
      for (const file of files) form.append("files", new Blob([file]), "record.csv");
      for (const [name, value] of Object.entries(options)) form.append(name, String(value));
      return form;
    },
  }),
);

const model: components["schemas"]["ReliabilityModel"] = {
  variables: {
    resistance: { distribution: "normal", mean: 10, std: 3 },
    load: { distribution: "normal", mean: 2, std: 4 },
  },
  limit_state: "resistance - load",
};
const form = answered(await api.POST("/v1/reliability/form", { body: { model } }));

let job = answered(await api.POST("/v1/jobs/reliability/monte-carlo", { body: { model, target_cov: 0.002 } }));
const params = { path: { job_id: job.id } };
while (!job.finished) {
  await new Promise((resolve) => setTimeout(resolve, 100));
  job = answered(await api.GET("/v1/jobs/{job_id}", { params }));
}
const result = answered(await api.GET("/v1/jobs/{job_id}/result", { params }));
if (result.kind !== "monte_carlo") throw new Error(`a result of kind ${result.kind}`);

const found = { height: study.design.height.calibrated, beta: form.beta, probability: result.probability };
console.log(JSON.stringify(found));
