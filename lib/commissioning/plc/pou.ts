import { labelFile } from "../../melsec/tag-files/gx-label";

export const LABEL_CLASSES = ["VAR_INPUT", "VAR_OUTPUT", "VAR_EXTERNAL", "VAR"] as const;
export type LabelClass = (typeof LABEL_CLASSES)[number];

export type LocalLabel = readonly [name: string, type: string, comment?: string];

/** A function, a function block or a program. GX Works keeps its labels apart from its body. */
export interface Pou {
  readonly kind: "FUNCTION" | "FUNCTION_BLOCK" | "PROGRAM";
  readonly name: string;
  /** The type of a function. */
  readonly returns?: string;
  /** A class with no labels is absent. */
  readonly labels: Readonly<Partial<Record<LabelClass, readonly LocalLabel[]>>>;
  readonly body: string;
}

/** A user's text must not end the comment, or open another. */
export function comment(text: string): string {
  return `(* ${text.replace(/[*/{}\p{C}\p{Z}]+/gu, " ")} *)`;
}

export function declared([label, type, note]: LocalLabel, location?: string): string {
  return `    ${label}${location ? ` AT ${location}` : ""} : ${type};${note ? ` ${comment(note)}` : ""}`;
}

/** As standard text has it, with its declarations. */
export function pouText({ kind, name, returns, labels, body }: Pou): string {
  const sections = LABEL_CLASSES.flatMap((section) =>
    labels[section] ? [section, ...labels[section].map((label) => declared(label)), "END_VAR"] : [],
  );
  return [`${kind} ${name}${returns ? ` : ${returns}` : ""}`, ...sections, "", `${body}END_${kind}`, ""].join(
    "\n",
  );
}

/** The local labels, as GX Works2 reads them. Only a program's can have a device. */
export function localLabelFile(title: string, { kind, labels }: Pou): Uint8Array {
  const places = kind === "PROGRAM" ? ["Device", "Address"] : [];
  const rows = LABEL_CLASSES.flatMap((section) =>
    (labels[section] ?? []).map(([name, type, comment = ""]) => [
      section,
      name,
      type,
      "",
      ...places.map(() => ""),
      comment,
    ]),
  );
  return labelFile(title, ["Class", "Label Name", "Data Type", "Constant", ...places, "Comment"], rows);
}
