// This is the shop's only script in the browser. It runs a page's passkey form: it fetches the options, asks the
// device, and posts the device's answer with the form.
import { autofillPasskey, createPasskey, getPasskey, supportsPasskeys } from "./passkeys.js";

const WORDING = {
  NotAllowedError: "No passkey was used. Please try again, or choose another way.",
  InvalidStateError: "This device has a passkey for your account already.",
};

const form = document.querySelector("form[data-passkey]");
const problem = form.querySelector("[data-problem]");
const email = document.querySelector('[autocomplete~="webauthn"]');

async function fetchOptions(fields) {
  const url = `${new URL(form.action).pathname}/options`;
  const response = await fetch(url, { method: "POST", body: new URLSearchParams(fields) });
  return response.json();
}

function send(credential) {
  if (!credential) return;
  form.elements.credential.value = JSON.stringify(credential);
  form.submit();
}

// Autofill works unasked, so its failures are not shown.
const offerAutofill = () => email && autofillPasskey(fetchOptions).then(send, console.error);

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const ask = form.dataset.passkey === "create" ? createPasskey : getPasskey;
  try {
    send(await ask(await fetchOptions({ email: email?.value ?? "" })));
  } catch (error) {
    problem.textContent = WORDING[error.name] ?? "That did not work. Please reload the page, and try again.";
    Object.assign(problem, { role: "alert", hidden: false });
    offerAutofill();
  }
});

form.hidden = !supportsPasskeys();
// A page that says why a login has failed waits for the visitor's next choice.
if (!document.querySelector("[role=alert]")) offerAutofill();
