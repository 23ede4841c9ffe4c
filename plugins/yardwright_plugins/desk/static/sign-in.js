// Signs in with the key that is typed, or that follows the `#` of a QR code's link.

const form = document.forms[0];
const fault = /** @type {HTMLElement} */ (form.querySelector(".fault"));

/** @param {string} key */
async function signIn(key) {
  try {
    const response = await fetch("/sign-in", { method: "POST", body: JSON.stringify({ key }) });
    const answer = await response.json();
    if (!response.ok) fault.textContent = answer.error;
    else if (location.pathname === "/sign-in") location.replace(answer.page);
    else location.reload();
  } catch {
    fault.textContent = fault.dataset.unreachable ?? "";
  }
}

function signInByLink() {
  const key = location.hash.slice(1);
  history.replaceState(null, "", location.pathname + location.search);
  if (key) signIn(key);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  signIn(String(new FormData(form).get("key")));
});
addEventListener("hashchange", signInByLink);
signInByLink();

export {};
