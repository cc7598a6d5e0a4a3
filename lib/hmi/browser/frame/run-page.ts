import { render, type VNode } from "preact";
import type { Beat, PageInfo } from "../../protocol";
import { Connection, type Link } from "../connection";
import { LanguageChoice } from "./language-choice";
import { applyTheme } from "./theme";

export interface PageProps<Heard extends { beat: Beat }> {
  link: Link<Heard>;
  connection: Connection<Heard>;
  onLanguage: (code: string) => void;
}

/** Keeps a page drawn, connected and in its language, and loads it again when the server has a newer one. */
export function runPage<Heard extends { beat: Beat; panel: PageInfo }>(
  draw: (props: PageProps<Heard>) => VNode,
): void {
  const root = document.body.appendChild(document.createElement("div"));
  const connection = new Connection<Heard>(show);
  const languages = new LanguageChoice(connection, () => show(shown));
  let shown: Link<Heard> = {};

  function show(link: Link<Heard>): void {
    const panel = link.live?.panel;
    if (panel && panel.build !== document.documentElement.dataset.build) {
      location.reload();
      return;
    }
    shown = link;
    languages.apply(panel);
    render(draw({ link, connection, onLanguage: (code) => languages.choose(code) }), root);
  }

  function followVisibility(): void {
    if (document.hidden) connection.suspend();
    else connection.open();
  }

  applyTheme();
  show({});
  document.addEventListener("visibilitychange", followVisibility);
  followVisibility();
}
