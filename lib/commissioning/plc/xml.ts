export type Lines = readonly string[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function escaped(text: string): string {
  return text
    .replace(/(?!\n)[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ")
    .replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character);
}

export function element(
  name: string,
  attributes: Record<string, string | number | boolean> = {},
  ...children: Lines[]
): Lines {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(String(value))}"`);
  const [start, inner] = [`<${name}${pairs.join("")}`, children.flat()];
  return inner.length === 0
    ? [`${start}/>`]
    : [`${start}>`, ...inner.map((line) => `  ${line}`), `</${name}>`];
}

export const textElement = (name: string, text: string, attributes = ""): Lines => [
  `<${name}${attributes}>${escaped(text)}</${name}>`,
];

export function xmlDocument(root: Lines): string {
  return ['<?xml version="1.0" encoding="utf-8"?>', ...root, ""].join("\n");
}
