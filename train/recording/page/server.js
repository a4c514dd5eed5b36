// Calls the server, and follows its changes for as long as it can be reached.

const RETRY_MILLISECONDS = 500;
const headers = { "X-Tab": crypto.randomUUID() };

export class Unreachable extends Error {
  message = "The server cannot be reached. Run the same command again.";
}

/** Later calls are refused by a server that records into another folder. */
export function belongTo(tag) { headers["X-Folder"] = tag; }

async function call(method, path, body, reading) {
  let reply, content;
  try {
    reply = await fetch(path, { method, body, headers });
    content = await (reply.ok ? reply[reading]() : reply.text());
  } catch {
    throw new Unreachable();
  }
  if (!reply.ok) throw new Error(reply.status === 500 ? "The server failed. Its terminal says why." : content);
  return content;
}

export const ask = (method, path, body) => call(method, path, body, "json");
export const fetchSound = (method, path, body) => call(method, path, body, "blob");

export function sendCapture(method, path, { samples, rate, started, keys }, keep = false) {
  const query = new URLSearchParams([["rate", rate], ["started", started], ["keep", keep], ...keys.slice(-100).map(key => ["key", key])]);
  return ask(method, `${path}?${query}`, new Blob([samples]));
}

export async function watch(onChange, onLost) {
  for (;;) {
    const reply = await fetch("watch", { method: "POST", headers }).catch(() => null);
    const reader = reply?.ok && reply.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let text = ""; reader;) {
      const { value } = await reader.read().catch(() => ({}));
      if (value === undefined) break;
      const lines = (text + value).split("\n");
      text = lines.pop();
      for (const line of lines) onChange(JSON.parse(line));
    }
    onLost();
    await new Promise(resolve => setTimeout(resolve, RETRY_MILLISECONDS));
  }
}
