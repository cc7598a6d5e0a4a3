import type { TagNames } from "../../../../lib/binding/layout";
import type { Tag } from "../../../../lib/plc/named-points";
import type { Point } from "../../../../lib/plc/port";
import type { Connection } from "../../connection-kind";
import { CONNECTION_KINDS, connectionKind } from "../../connection-kinds";
import { asTag } from "../../tag-list";
import { addressProblem, remembering } from "./tag-problems";

const MAX_COMPLETIONS = 30;

/** What a dialog may choose from. */
export interface ConnectionTags extends TagNames, Connection {
  tags: readonly Tag[];
  /** Throws the reason why a name or address will not do. */
  resolve: (text: string) => Point;
}

/** A connection as the editor now holds it, deployed or not. A new one of the first kind stands in for none. */
export function connectionOf(id: unknown): Connection {
  const found = RED.nodes.node(String(id)) as Record<string, unknown> | null;
  const kind = connectionKind(found?.type);
  return found && kind ? { kind, properties: found } : { kind: CONNECTION_KINDS[0], properties: {} };
}

export function connectionTags(connectionId: unknown, use: "read" | "write"): ConnectionTags {
  const { kind, properties } = connectionOf(connectionId);
  const tags = Array.isArray(properties.tags) ? properties.tags.map(asTag) : [];
  const book = kind.addressing(properties);
  return {
    kind,
    properties,
    names: book.names,
    wordsAt: (first, count) => book.wordsAt(first, count),
    tags: use === "read" ? tags : tags.filter(({ readOnly }) => !readOnly),
    resolve: remembering((text) => (use === "read" ? book.resolve(text) : book.resolveForWrite(text))),
  };
}

function completions({ tags, resolve }: ConnectionTags, typed: string): { value: string; label: JQuery }[] {
  const wanted = typed.trim().toLowerCase();
  // Enter and Tab take the first offer, which must never replace something that is already whole.
  if (addressProblem(wanted, resolve) === undefined) return [];
  return tags
    .map((tag) => ({ tag, at: tag.name.toLowerCase().indexOf(wanted) }))
    .filter(({ at }) => at >= 0)
    .sort((a, b) => a.at - b.at)
    .slice(0, MAX_COMPLETIONS)
    .map(({ tag: { name, address } }) => ({
      value: name,
      label: $("<div>")
        .text(name)
        .append($("<span>", { style: "margin-left: 8px; opacity: 0.7" }).text(address)),
    }));
}

export function completeTagNames(input: JQuery, offered: () => ConnectionTags): void {
  const widget = input as JQuery & { autoComplete(options: object): void };
  widget.autoComplete({ search: (typed: string) => completions(offered(), typed) });
}
