/** Finding and making elements. Text only ever enters the page as text nodes, never as markup. */

export function byId<E extends HTMLElement = HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

export function control<E = HTMLInputElement>(form: HTMLFormElement, name: string): E {
  return form.elements.namedItem(name) as E;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], "innerHTML" | "outerHTML">> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Offers a document's pages, as people count them, in a field that is hidden where there is only one. */
export function offerPages(select: HTMLSelectElement, pages: number, page: number): void {
  if (select.length !== pages)
    select.replaceChildren(...Array.from({ length: pages }, (_, index) => new Option(`${index + 1}`)));
  select.selectedIndex = page;
  select.closest("label")!.hidden = pages < 2;
}
