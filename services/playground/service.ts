/** The service that served this page, and the key that it may ask for. */
import type { Client } from "../client/index.js";
import { createClient } from "../client/index.js";
import { byId, control } from "./page.js";
import { keep, recall } from "./storage.js";

/** Relative to the page, so that it holds under any prefix. */
export const SERVICE_URL = new URL(".", location.href).href.replace(/\/$/, "");

const dialog = byId<HTMLDialogElement>("key-dialog");
const input = control(dialog.querySelector("form")!, "key");
const listeners: (() => void)[] = [];

let key = String(recall("sessionStorage", "key") ?? "");
let current = connect();
/** Whoever has closed the dialog is not asked again at each keystroke. */
let asked = false;

function ask(reason: string): void {
  byId("key-reason").textContent = reason;
  input.value = key;
  dialog.returnValue = "";
  dialog.showModal();
  input.select();
}

function connect(): Client {
  const sent = key;
  return createClient({
    url: SERVICE_URL,
    apiKey: sent,
    async fetch(...request) {
      const response = await fetch(...request);
      if (response.status === 401 && sent === key && !asked) {
        asked = true;
        ask(sent ? "The service did not accept that key." : "This service needs a key.");
      }
      return response;
    },
  });
}

export function client(): Client {
  return current;
}

export function hasKey(): boolean {
  return key !== "";
}

export function onNewKey(listener: () => void): void {
  listeners.push(listener);
}

byId("key-open").onclick = () => ask("A service that sets FIGTEX_API_KEYS needs one of them.");

dialog.onclose = () => {
  if (dialog.returnValue !== "save") return;
  key = input.value.trim();
  keep("sessionStorage", "key", key);
  [current, asked] = [connect(), false];
  for (const listener of listeners) listener();
};
