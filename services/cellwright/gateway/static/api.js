"use strict";
// Calls to the gateway. The key is kept for this tab only.

class Refusal extends Error {
  constructor(problem) {
    super(problem.detail);
    Object.assign(this, { status: problem.status, errors: problem.errors ?? [] });
  }
}

async function call(path, { method = "GET", body } = {}) {
  const key = sessionStorage.getItem("key");
  const headers = key ? { Authorization: `Bearer ${key}` } : {};
  if (typeof body === "string") headers["Content-Type"] = "application/json";
  const response = await fetch(path, { method, body, headers });
  if (response.ok) return response;
  throw new Refusal(
    await response
      .json()
      .catch(() => ({ status: response.status, detail: `The service answered ${response.status}.` })),
  );
}

async function json(path, request) {
  return (await call(path, request)).json();
}

function showTrouble(error) {
  const [banner, needsKey] = [document.getElementById("trouble"), error?.status === 401];
  if (needsKey) document.getElementById("sign-in").hidden = false;
  banner.hidden = !error || needsKey;
  banner.textContent = error instanceof TypeError ? "The service cannot be reached." : (error?.message ?? "");
}

/** An event handler that shows its failure on the page. */
function guarded(action) {
  return async (...parameters) => {
    try {
      showTrouble(null);
      await action(...parameters);
    } catch (error) {
      showTrouble(error);
    }
  };
}

function pause(seconds) {
  return new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
}
