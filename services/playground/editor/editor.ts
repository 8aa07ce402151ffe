/** CodeMirror, set up for our three languages. Tab is left to the browser, so that the keyboard can leave it. */
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { json } from "@codemirror/lang-json";
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { stex } from "@codemirror/legacy-modes/mode/stex";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import type { Extension } from "@codemirror/state";
import { EditorState } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Diagnostic } from "../../client/index.js";
import { nodeAt } from "../../json-places.js";
import { element } from "../page.js";
import { typst } from "./typst.js";

export type Language = "tex" | "typst" | "json";

export interface Range {
  from: number;
  to: number;
}

const LANGUAGES: Record<Language, Extension> = {
  tex: StreamLanguage.define(stex),
  typst: StreamLanguage.define(typst),
  json: json(),
};

const HIGHLIGHTS = HighlightStyle.define([
  { tag: [tags.tagName, tags.propertyName], class: "token-name" },
  { tag: [tags.keyword, tags.escape], class: "token-keyword" },
  { tag: [tags.string, tags.link], class: "token-string" },
  { tag: [tags.number, tags.atom, tags.bool, tags.null], class: "token-value" },
  { tag: [tags.comment, tags.bracket], class: "token-quiet" },
  { tag: tags.strong, fontWeight: "bold" },
  { tag: tags.emphasis, fontStyle: "italic" },
]);

/** CodeMirror writes a style sheet, which the page's policy admits by this. */
const NONCE = document.querySelector<HTMLScriptElement>("script[nonce]")?.nonce ?? "";

/** Typing over coloured text makes Chromium carry the colour on in a style attribute, which the policy refuses. */
const TYPE_OVER = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || data === null || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
    return true;
  },
});

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(parent: HTMLElement, name: string, onEdit: (text: string) => void) {
    this.extensions = [
      EditorView.cspNonce.of(NONCE),
      EditorView.contentAttributes.of({ "aria-label": name }),
      EditorView.lineWrapping,
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onEdit(state.doc.toString())),
      TYPE_OVER,
      lintGutter(),
      lineNumbers(),
      history(),
      highlightSpecialChars(),
      bracketMatching(),
      syntaxHighlighting(HIGHLIGHTS),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
    ];
    this.view = new EditorView({ parent, extensions: this.extensions });
  }

  /** Starts afresh, with no history. */
  reset(text: string, language: Language): void {
    const extensions = [this.extensions, LANGUAGES[language]];
    this.view.setState(EditorState.create({ doc: text, extensions }));
  }

  /** Replaces the text as an edit would, so that it can be undone. */
  replace(text: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
  }

  rangeOfLine(line: number): Range {
    const { doc } = this.view.state;
    const { from, to, text } = doc.line(Math.max(1, Math.min(line, doc.lines)));
    return { from: Math.min(to, from + text.length - text.trimStart().length), to };
  }

  /** In JSON: the value that a pointer leads to, with its key. */
  rangeOfPointer(pointer: string): Range | undefined {
    const node = nodeAt(this.view.state.doc.toString(), pointer);
    if (!node) return undefined;
    const { offset, length } = node.parent?.type === "property" ? node.parent : node;
    return { from: offset, to: offset + length };
  }

  lineOf({ from }: Range): number {
    return this.view.state.doc.lineAt(from).number;
  }

  /** Underlines each range, as far as the end of its first line. */
  mark(marks: (Diagnostic & Range)[]): void {
    const { state } = this.view;
    const diagnostics = marks.map(({ from, to, severity, message, hint }) => ({
      from,
      to: Math.min(to, state.doc.lineAt(from).to),
      severity,
      message,
      renderMessage: () => element("span", {}, message, element("span", { className: "hint" }, hint ?? "")),
    }));
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  goTo({ from }: Range): void {
    this.view.dispatch({
      selection: { anchor: Math.min(from, this.view.state.doc.length) },
      scrollIntoView: true,
    });
    this.view.focus();
  }
}
