/** Starts the three views, and shows the one that the address names. */
import { AnnotateView } from "./annotate/view.js";
import { Gallery } from "./gallery.js";
import { byId } from "./page.js";
import { WriteView } from "./write.js";

const write = new WriteView();
const annotate = new AnnotateView((document) => write.open(document));
const gallery = new Gallery((document) => write.open(document));

function showView(): void {
  const links = [...document.querySelectorAll<HTMLAnchorElement>("nav a")];
  const current = links.find(({ hash }) => hash === location.hash) ?? links[0]!;
  const focused = document.activeElement;
  for (const link of links) {
    link.ariaCurrent = link === current ? "page" : null;
    byId(`${link.hash.slice(1)}-view`).hidden = link !== current;
  }
  // The focus must not be left behind in a view that is gone.
  if (focused?.closest(".view[hidden]")) current.focus();
  if (current.hash === "#examples") gallery.start();
}

/** A figure may be dropped anywhere; the browser would otherwise leave the page to show it. */
function takeDrop(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes("Files")) return;
  document.body.classList.toggle("dropping", event.type === "dragover");
  event.preventDefault();
  event.stopPropagation();
  const [file] = event.dataTransfer.files;
  if (event.type === "drop" && file) annotate.open(file);
}

for (const type of ["dragover", "dragleave", "drop"] as const)
  addEventListener(type, takeDrop, { capture: true });
addEventListener("hashchange", showView);
showView();
