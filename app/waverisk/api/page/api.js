// The public API. Addresses are relative, so the page also works behind a path prefix.

export class Refusal extends Error {
  constructor(detail, errors = []) {
    super(detail);
    this.errors = errors;
  }
}

export async function call(path, { method, body, json, signal } = {}) {
  const headers = {};
  const key = document.querySelector("#key").value.trim();
  if (key) headers.Authorization = `Bearer ${key}`;
  if (json) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(json);
  }
  let response;
  try {
    response = await fetch(`v1/${path}`, { method: method ?? (body ? "POST" : "GET"), headers, body, signal });
  } catch (error) {
    throw signal?.aborted ? error : new Refusal("The service did not answer. Is it running?");
  }
  if (response.ok) return response;
  if (response.status === 401) {
    document.querySelector("#key-field").hidden = false;
    document.querySelector("#key").focus();
    throw new Refusal("This service needs an API key. Enter yours at the top of the page, and try again.");
  }
  const problem = await response.json().catch(() => ({}));
  throw new Refusal(problem.detail ?? `The service answered with status ${response.status}.`, problem.errors);
}

// EventSource cannot send a key, so the stream is read by hand.
export async function* events(path) {
  const reader = (await call(path)).body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = (unfinished + piece.value).split("\n");
    unfinished = lines.pop();
    yield* lines.filter((line) => line.startsWith("data:")).map((line) => JSON.parse(line.slice(5)));
  }
}

// The options of `call` for a request: { upload, values }. A list is a repeated field, and an object is JSON.
export function sendable({ upload, values }) {
  if (!upload) return { json: values };
  const body = new FormData();
  for (const [name, value] of Object.entries(values)) {
    for (const each of [value].flat()) body.append(name, each.constructor === Object ? JSON.stringify(each) : each);
  }
  return { body };
}
