// Requests to the server: their progress, the Cancel button, and files going up and down.

class Cancelled extends Error {}

const asked = new URLSearchParams(location.search);
const pageOf = (page, study) => `${page}?${new URLSearchParams({ study })}`;
const tasks = new Set();

function say(message, isError = false) {
  put("status", message).classList.toggle("error", isError);
}

const complain = (error) => say(error.message, !(error instanceof Cancelled));

async function call(path, body, headers = {}) {
  const isFile = body instanceof Blob, type = isFile ? "application/octet-stream" : "application/json";
  const sent = body && { method: "POST", body: isFile ? body : JSON.stringify(body), headers: { "Content-Type": type, ...headers } };
  const response = await fetch(path, sent || { headers }).catch(() => {
    throw new Error(isFile ? `${body.name} could not be sent. Choose a file, and not a folder.` : "The server has stopped. Start it again with: microzone serve");
  });
  if (!response.ok) throw new Error((await response.json().catch(() => ({}))).error || "The server failed. Its terminal says why.");
  return response;
}

// Resolves to the answer, or to the response itself if that is a file.
async function work(message, path, body) {
  const task = { name: crypto.randomUUID(), cancelled: false }, began = Date.now();
  tasks.add(task);
  say(message);
  const watch = setInterval(async () => {
    byId("working").hidden = false;
    put("clock", `${Math.round((Date.now() - began) / 1000)} s`);
    const { step, count } = await call(`api/tasks/${task.name}`).then((response) => response.json(), () => ({}));
    const words = `${step}${count ? `: ${count}` : "…"}`;
    if (step && tasks.has(task) && !task.cancelled && words !== byId("status").textContent) say(words);
  }, 400);
  try {
    const response = await call(path, body, { "X-Task": task.name });
    if (response.headers.has("Content-Disposition")) return response;
    const answer = await response.json();
    if (answer && answer.cancelled) throw new Cancelled("Cancelled. The finished steps are kept for the next run.");
    return answer;
  } finally {
    clearInterval(watch);
    tasks.delete(task);
    byId("working").hidden = !tasks.size;
  }
}

function cancelWork() {
  for (const task of tasks) {
    task.cancelled = true;
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: "{}", keepalive: true };
    fetch(`api/tasks/${task.name}/cancel`, request).catch(() => {});
  }
}

async function upload(draft, files) {
  for (const { name, size } of files) {
    if (size > MOST_UPLOAD_MB * 1e6) {
      throw new Error(`${name} holds ${Math.ceil(size / 1e6)} MB; the limit is ${MOST_UPLOAD_MB} MB. Cut it down to your city, or zip it.`);
    }
  }
  for (const file of files) {
    say(`Copying ${file.name}…`);
    await call(`api/uploads/${draft}?${new URLSearchParams({ name: file.name })}`, file);
  }
}

async function saveFile(message, path) {
  const response = await work(message, path);
  const name = decodeURIComponent(response.headers.get("Content-Disposition").match(/[^"']+\.(zip|pdf)/)[0]);
  const link = el("a", { href: URL.createObjectURL(await response.blob()), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  say(`Saved as ${name}.`);
}

// Files come from `input`, or are dropped on `area`.
function takeFiles(input, area, take) {
  input.onchange = () => {
    const files = [...input.files];
    input.value = "";
    if (files.length) take(files);
  };
  area.addEventListener("dragover", () => area.classList.add("dropping"));
  area.addEventListener("dragleave", () => area.classList.remove("dropping"));
  area.addEventListener("drop", ({ dataTransfer }) => {
    area.classList.remove("dropping");
    if (dataTransfer.files.length) take([...dataTransfer.files]);
  });
}

// A file that is dropped beside its place must not take the browser away from the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
addEventListener("pagehide", cancelWork);
byId("heading").prepend(el("a", { id: "home", href: "./" }, "← Start page"));
byId("cancel").onclick = () => {
  cancelWork();
  say("Stopping at the end of this step…");
};
