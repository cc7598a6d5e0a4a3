import { codePageNamed, type TextCodePage } from "../../plc/values/code-pages";
import { SCALING_FIELDS, type Scaling } from "../../plc/values/scaling";

/** What another tool's columns cannot hold. It travels in a free-text cell, so that an import restores it. */
interface Note extends Scaling {
  readOnly?: boolean;
  type?: string;
  codePage?: TextCodePage;
  name?: string;
}

const PREFIX = "Node-RED:";
const VALUES = ["type", "codePage", ...SCALING_FIELDS] as const;
const NOTE = new RegExp(
  `^${PREFIX}( read-only;)?${VALUES.map((field) => `(?: ${field}=([\\w.+-]+);)?`).join("")}(?: name=(.+))?$`,
  "is",
);

export function formatNote(note: Note): string {
  const values = VALUES.map((field) => note[field] !== undefined && `${field}=${note[field]};`);
  const parts = [note.readOnly && "read-only;", ...values, note.name && `name=${note.name}`].filter(Boolean);
  return parts.length > 0 ? [PREFIX, ...parts].join(" ") : "";
}

export function parseNote(cell: string): Note {
  const [, readOnly, type, page, scale, offset, deadband, name] = NOTE.exec(cell) ?? [];
  const number = (text?: string): number | undefined => (text === undefined ? undefined : Number(text));
  return {
    readOnly: readOnly !== undefined,
    type,
    codePage: page === undefined ? undefined : codePageNamed(page),
    scale: number(scale),
    offset: number(offset),
    deadband: number(deadband),
    name,
  };
}
