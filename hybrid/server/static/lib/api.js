// Requests to our own server, in JSON.

const UNREACHABLE =
  "The planner's server does not answer. Start it again with hvrp serve; your work is saved.";

/** `status` is 0 if the server did not answer. */
export class ApiError extends Error {
  constructor(status, body) {
    const faults = body.faults ?? [body.detail ?? `The server failed (status ${status}).`];
    super(faults.join("\n"));
    Object.assign(this, { status, body, faults });
  }
}

export const get = (url) => request("GET", url);
export const post = (url, body = {}) => request("POST", url, body);
export const remove = (url) => request("DELETE", url);

async function request(method, url, body) {
  const isJson = body !== undefined && !(body instanceof FormData || body instanceof Blob);
  const content = isJson
    ? { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } }
    : { body };
  const response = await fetch(url, { method, ...content }).catch(() => {
    throw new ApiError(0, { detail: UNREACHABLE });
  });
  const text = await response.text();
  const answer =
    text && response.headers.get("Content-Type")?.includes("json") ? JSON.parse(text) : null;
  if (!response.ok) throw new ApiError(response.status, answer ?? {});
  return answer;
}
